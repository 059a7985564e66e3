import { STATUSES, type Status } from '../gates/status.js';
import { legend } from './legend.js';
import { figure, round, tag, TITLE_HEIGHT, type Caption } from './markup.js';
import { AXIS_BELOW, AXIS_LEFT, Panel } from './panel.js';
import { COLOURS } from './style.js';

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
}

/** Half of a report's page. */
export const HALF_WIDTH = 470;

export function statusLetter(code: number): string {
  return String.fromCharCode(97 + code);
}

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

export function gateMapFigure(map: GateMap, caption: Caption): string {
  const box = { x: AXIS_LEFT, y: TITLE_HEIGHT + 2, width: HALF_WIDTH - AXIS_LEFT - 14, height: 220 };
  const turn = map.azimuthsDeg[1] > 360 && map.azimuthsDeg[0] > 180 ? 360 : 0;
  const x = { title: map.rangeUnit === 'km' ? 'Range (km)' : 'Range (gate number)', domain: map.ranges };
  const panel = new Panel(box, x, {
    title: 'Azimuth (°)',
    domain: [map.azimuthsDeg[0] - turn, map.azimuthsDeg[1] - turn],
  });
  const [rows, columns] = [map.cells.length, map.cells[0].length];
  const paths = new Map<string, string>();
  map.cells.forEach((letters, row) => {
    for (const { 0: run, index } of letters.matchAll(/(\S)\1*/g)) {
      paths.set(
        run[0],
        `${paths.get(run[0]) ?? ''}M${index} ${rows - 1 - row}h${run.length}v1h-${run.length}z`,
      );
    }
  });
  const shown = STATUSES.flatMap((status, code) =>
    paths.has(statusLetter(code)) ? [{ status, d: paths.get(statusLetter(code)) }] : [],
  );
  const cells = shown.map(({ status, d }) => tag('path', { d, fill: STATUS_COLOURS[status] })).join('');
  const frame = {
    width: round(box.width),
    height: box.height,
    viewBox: `0 0 ${columns} ${rows}`,
    preserveAspectRatio: 'none',
  };
  panel.add(tag('svg', { ...frame, 'shape-rendering': 'crispEdges' }, cells));
  const items = shown.map(({ status }) => ({
    text: status,
    style: { colour: STATUS_COLOURS[status] },
    mark: 'swatch' as const,
  }));
  const key = legend(items, box.x - 10, box.y + box.height + AXIS_BELOW, HALF_WIDTH);
  return figure(HALF_WIDTH, key.bottom, caption, [panel.toString(), key.markup]);
}
