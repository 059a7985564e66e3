import { LETTER_DB, type BackgroundSummary } from '../spectrum/background/summary.js';
import { drawLetters, stepOf } from './letter-map.js';
import { legend } from './legend.js';
import { figure, PAGE_WIDTH, TITLE_HEIGHT, type Caption } from './markup.js';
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

function levelPanel(
  box: Box,
  x: Axis,
  background: BackgroundSummary,
  colourOf: (step: number) => string,
): Panel {
  const { levels = [], nyquistMps, gates, gatesPerStep } = background;
  const panel = new Panel(box, x, { title: VELOCITY_TITLE, domain: [-nyquistMps, nyquistMps] });
  const rows = [...levels[0]].map((_, velocity) => levels.map((letters) => letters[velocity]).join(''));
  drawLetters(panel, rows, colourOf, gates / gatesPerStep);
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
  const highest = Math.max(1, ...[...(levels ?? []).join('')].map(stepOf));
  const colourOf = (step: number): string => (step ? rampColour(step / highest) : WHITE_COLOUR);
  const panels: Panel[] = [];
  if (levels)
    panels.push(
      levelPanel({ ...box, height: 200 }, noiseDb ? { domain: x.domain } : x, background, colourOf),
    );
  if (noiseDb) panels.push(noisePanel({ ...box, y: box.y + (levels ? 210 : 0), height: 90 }, x, background));
  const last = panels[panels.length - 1].box;
  const shown = new Set(
    Array.from({ length: KEY_ITEMS }, (_, i) => Math.ceil(((i + 1) * highest) / KEY_ITEMS)),
  );
  const items = [0, ...shown].map((steps) => ({
    text: steps ? `+${LETTER_DB * steps} dB` : 'white',
    style: { colour: colourOf(steps) },
    mark: 'swatch' as const,
  }));
  const key = legend(levels ? items : [], box.x - 10, last.y + last.height + AXIS_BELOW, PAGE_WIDTH);
  return figure(PAGE_WIDTH, key.bottom, caption, [...panels.map(String), key.markup]);
}
