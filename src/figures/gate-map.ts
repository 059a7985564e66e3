import { STATUSES, type Status } from '../gates/status.js';
import { short } from '../text.js';
import { drawLetters } from './letter-map.js';
import { legend } from './legend.js';
import { figure, TITLE_HEIGHT, type Caption } from './markup.js';
import { AXIS_BELOW, AXIS_LEFT, Panel } from './panel.js';
import { COLOURS, rampColour } from './style.js';

/** The commonest status in each cell of azimuth and range. */
export interface GateMap {
  /** Outer edges. Azimuth runs on past 360° in a sector that crosses north. */
  azimuthsDeg: [number, number];
  ranges: [number, number];
  rangeUnit: 'km' | 'gate';
  /** A string for each azimuth, and in it a letter for each range: "a" is the first of STATUSES, a space none. */
  cells: string[];
  /** Whether any cell holds more than one gate. */
  pooled: boolean;
  /** Likewise, the mean 30 dB notch of each cell's usable gates: each further letter is `stepMps` more. */
  notches?: { cells: string[]; stepMps: number };
}

/** Half of a report's page. */
export const HALF_WIDTH = 470;

const STATUS_COLOURS: Record<Status, string> = {
  ok: COLOURS.blue,
  noise_only: '#e4e4e4',
  dc_only: COLOURS.purple,
  weak: COLOURS.yellow,
  noise_limited: '#a8d8f4',
  contaminated: COLOURS.vermilion,
  unresolved: COLOURS.green,
  not_converged: COLOURS.orange,
  non_finite: '#000000',
  no_signal: '#8c8c8c',
};

function mapFigure(
  map: GateMap,
  cells: readonly string[],
  keyOf: (step: number) => { text: string; colour: string },
  caption: Caption,
): string {
  const box = { x: AXIS_LEFT, y: TITLE_HEIGHT + 2, width: HALF_WIDTH - AXIS_LEFT - 14, height: 220 };
  const turn = map.azimuthsDeg[1] > 360 && map.azimuthsDeg[0] > 180 ? 360 : 0;
  const x = { title: map.rangeUnit === 'km' ? 'Range (km)' : 'Range (gate number)', domain: map.ranges };
  const panel = new Panel(box, x, {
    title: 'Azimuth (°)',
    domain: [map.azimuthsDeg[0] - turn, map.azimuthsDeg[1] - turn],
  });
  const items = drawLetters(panel, cells, (step) => keyOf(step).colour)
    .map(keyOf)
    .map(({ text, colour }) => ({ text, style: { colour }, mark: 'swatch' as const }));
  const key = legend(items, box.x - 10, box.y + box.height + AXIS_BELOW, HALF_WIDTH);
  return figure(HALF_WIDTH, key.bottom, caption, [panel.toString(), key.markup]);
}

export function gateMapFigure(map: GateMap, caption: Caption): string {
  return mapFigure(
    map,
    map.cells,
    (step) => ({ text: STATUSES[step], colour: STATUS_COLOURS[STATUSES[step]] }),
    caption,
  );
}

/** The last of a notch map's steps takes all that is wider. */
export const NOTCH_STEPS = 8;

export function notchMapFigure(
  map: GateMap,
  { cells, stepMps }: NonNullable<GateMap['notches']>,
  caption: Caption,
): string {
  const keyOf = (step: number): { text: string; colour: string } => ({
    text: `${short(step * stepMps, 3)} ${step < NOTCH_STEPS - 1 ? `to ${short((step + 1) * stepMps, 3)} m/s` : 'm/s or more'}`,
    colour: rampColour(step / (NOTCH_STEPS - 1)),
  });
  return mapFigure(map, cells, keyOf, caption);
}
