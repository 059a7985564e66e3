import { LETTER_DB, type BackgroundSummary } from '../spectrum/background/summary.js';
import { legend } from './legend.js';
import { figure, PAGE_WIDTH, round, tag, TITLE_HEIGHT, type Caption } from './markup.js';
import {
  AXIS_BELOW,
  AXIS_LEFT,
  domainOf,
  Panel,
  VELOCITY_TITLE,
  type Axis,
  type Box,
  type Point,
} from './panel.js';
import { COLOURS, rampColour } from './style.js';

const WHITE_COLOUR = '#f4f4f4';
/** A plot of the noise spans at least this, so that its scatter does not look like a change. */
const LEAST_SPAN_DB = 6;
const KEY_ITEMS = 5;

const stepsOf = (letter: string): number => letter.charCodeAt(0) - 97;

function levelPanel(
  box: Box,
  x: Axis,
  { levels = [], nyquistMps, gates, gatesPerStep }: BackgroundSummary,
  highest: number,
): Panel {
  const panel = new Panel(box, x, { title: VELOCITY_TITLE, domain: [-nyquistMps, nyquistMps] });
  const rows = levels[0].length;
  const paths = new Map<string, string>();
  levels.forEach((letters, column) => {
    for (const { 0: run, index } of letters.matchAll(/(.)\1*/g))
      paths.set(run[0], `${paths.get(run[0]) ?? ''}M${column} ${rows - index}h1v-${run.length}h-1z`);
  });
  const cells = [...paths].map(([letter, d]) =>
    tag('path', { d, fill: stepsOf(letter) ? rampColour(stepsOf(letter) / highest) : WHITE_COLOUR }),
  );
  const frame = {
    width: round(box.width),
    height: box.height,
    viewBox: `0 0 ${gates / gatesPerStep} ${rows}`,
  };
  panel.add(
    tag('svg', { ...frame, preserveAspectRatio: 'none', 'shape-rendering': 'crispEdges' }, cells.join('')),
  );
  return panel;
}

function noisePanel(box: Box, x: Axis, { noiseDb = [], gates, gatesPerStep }: BackgroundSummary): Panel {
  const [low, high] = domainOf(noiseDb, 0.15);
  const pad = Math.max(0, LEAST_SPAN_DB - (high - low)) / 2;
  const panel = new Panel(box, x, { title: 'Noise (dB)', domain: [low - pad, high + pad] });
  const at = (step: number): number =>
    x.domain[0] + ((x.domain[1] - x.domain[0]) * step * gatesPerStep) / gates;
  const stairs = noiseDb.flatMap((db, step): Point[] => [
    [at(step), db],
    [at(step + 1), db],
  ]);
  panel.line(stairs, { colour: COLOURS.blue });
  return panel;
}

/** The background against range and velocity, where it is not white, and the noise against range, where that is known. */
export function backgroundFigure(background: BackgroundSummary, caption: Caption): string {
  const { levels, noiseDb, rangesKm, gates } = background;
  const x: Axis = {
    title: rangesKm ? 'Range (km)' : 'Range (gate number)',
    domain: rangesKm ?? [-0.5, gates - 0.5],
  };
  const box = { x: AXIS_LEFT, y: TITLE_HEIGHT + 2, width: PAGE_WIDTH - AXIS_LEFT - 14 };
  const highest = Math.max(1, ...[...(levels ?? []).join('')].map(stepsOf));
  const panels: Panel[] = [];
  if (levels)
    panels.push(levelPanel({ ...box, height: 200 }, noiseDb ? { domain: x.domain } : x, background, highest));
  if (noiseDb) panels.push(noisePanel({ ...box, y: box.y + (levels ? 210 : 0), height: 90 }, x, background));
  const last = panels[panels.length - 1].box;
  const shown = new Set(
    Array.from({ length: KEY_ITEMS }, (_, i) => Math.ceil(((i + 1) * highest) / KEY_ITEMS)),
  );
  const items = [0, ...shown].map((steps) => ({
    text: steps ? `+${LETTER_DB * steps} dB` : 'white',
    style: { colour: steps ? rampColour(steps / highest) : WHITE_COLOUR },
    mark: 'swatch' as const,
  }));
  const key = legend(levels ? items : [], box.x - 10, last.y + last.height + AXIS_BELOW, PAGE_WIDTH);
  return figure(PAGE_WIDTH, key.bottom, caption, [...panels.map(String), key.markup]);
}
