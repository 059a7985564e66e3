import type { CaseMeasures, ShapeComparison } from '../cases/results.js';
import { MEASURE_NAMES, type MeasureName } from '../gates/measures.js';
import { groupBy } from '../statistics/descriptive.js';
import { groupName } from './case-spectrum.js';
import { legend, type LegendItem } from './legend.js';
import { figure, PAGE_WIDTH, TITLE_HEIGHT } from './markup.js';
import { AXIS_BELOW, AXIS_LEFT, headed, MAIN_BOX, Panel, WIND_TITLE, type Axis } from './panel.js';
import { DASHED, groupStyle, INK } from './style.js';

// What is measured without eq 3, against wind: the notches, the width, and each shape's residual.

export interface MeasuredCase {
  name: string;
  foliage: string;
  terrain: string;
  windMph?: number;
  measures?: CaseMeasures;
  shapes?: ShapeComparison;
}

const HEADINGS: Record<MeasureName, [heading: string, axis: string]> = {
  notch20Mps: ['20 dB notch', 'Half-width (m/s)'],
  notch30Mps: ['30 dB notch', 'Half-width (m/s)'],
  notch40Mps: ['40 dB notch', 'Half-width (m/s)'],
  measuredWidthMps: ['Measured width', 'rms velocity (m/s)'],
};
const PANEL_HEIGHT = 165;
const HEADING_HEIGHT = 20;
/** With more cases than this in a group, a line through them is only a scribble. */
const MAX_JOINED = 8;

function fromZero(values: readonly number[], title?: string): Axis {
  const top = 1.08 * Math.max(0, ...values.filter(Number.isFinite)) || 1;
  // The margin keeps a dot at zero whole.
  return { title, domain: [-0.03 * top, top] };
}

function windAxis(cases: readonly MeasuredCase[]): Axis {
  return fromZero(
    cases.map(({ windMph = 0 }) => windMph),
    WIND_TITLE,
  );
}

function measurePanel(name: MeasureName, place: number, groups: readonly MeasuredCase[][]): Panel {
  const shown = groups.map((members) =>
    members.flatMap(({ name: title, windMph, measures }) =>
      windMph !== undefined && measures?.[name] ? [{ title, windMph, ...measures[name] }] : [],
    ),
  );
  const box = {
    x: AXIS_LEFT + ((place % 2) * PAGE_WIDTH) / 2,
    y: TITLE_HEIGHT + HEADING_HEIGHT + Math.floor(place / 2) * (PANEL_HEIGHT + HEADING_HEIGHT + AXIS_BELOW),
    width: PAGE_WIDTH / 2 - AXIS_LEFT - 14,
    height: PANEL_HEIGHT,
  };
  // One long bar must not flatten the rest, so it is cut off at twice its value.
  const tops = shown.flat().map(({ value, interval }) => Math.min(interval?.[1] ?? value, 2 * value));
  const panel = new Panel(box, windAxis(groups.flat()), fromZero(tops, HEADINGS[name][1]));
  shown.forEach((points, i) => {
    const style = groupStyle(i);
    if (points.length > 1 && points.length <= MAX_JOINED) {
      const byWind = points.toSorted((p, q) => p.windMph - q.windMph);
      panel.line(
        byWind.map(({ windMph, value }) => [windMph, value]),
        { ...style, width: 0.7 },
      );
    }
    for (const { title, windMph, value, interval } of points)
      panel.estimate([windMph, value], interval, style, title);
  });
  if (!tops.length) panel.corner('The floor hides it in every case.');
  return panel;
}

export function notchFigure(cases: readonly MeasuredCase[], simulated: boolean): string {
  const groups = groupBy(cases, groupName);
  const panels = MEASURE_NAMES.map((name, place) => measurePanel(name, place, [...groups.values()]));
  const items = [...groups.keys()].map((text, i): LegendItem => ({
    text,
    style: groupStyle(i),
    mark: 'dot',
  }));
  const key = legend(
    items,
    AXIS_LEFT,
    panels[panels.length - 1].box.y + PANEL_HEIGHT + AXIS_BELOW,
    PAGE_WIDTH,
  );
  const content = panels.map((panel, i) => headed(panel, HEADINGS[MEASURE_NAMES[i]][0]));
  const title = 'Clutter filter notch and clutter width against wind';
  return figure(PAGE_WIDTH, key.bottom, { title, simulated }, [...content, key.markup]);
}

export function residualFigure(cases: readonly MeasuredCase[], simulated: boolean): string {
  const points = cases.flatMap(({ name, windMph = 0, shapes }) =>
    (shapes?.results ?? [])
      .filter(({ residualDb }) => Number.isFinite(residualDb))
      .map((result) => ({ name, windMph, ...result })),
  );
  const toleranceDb = Math.max(0, ...cases.map(({ shapes }) => shapes?.toleranceDb ?? 0));
  const box = { ...MAIN_BOX, height: 220 };
  const residuals = fromZero([toleranceDb, ...points.map(({ residualDb }) => residualDb)], 'Residual (dB)');
  const panel = new Panel(box, windAxis(cases), residuals);
  const tolerance = { colour: INK, dash: DASHED, width: 1 };
  panel.level(toleranceDb, tolerance);
  const items = [...groupBy(points, ({ shape }) => shape)].map(([text, members], i): LegendItem => {
    for (const { name, windMph, residualDb } of members)
      panel.dot([windMph, residualDb], groupStyle(i), name);
    return { text, style: groupStyle(i), mark: 'dot' };
  });
  items.push({ text: 'tolerance for eq 3', style: tolerance, mark: 'line' });
  const key = legend(items, box.x, box.y + box.height + AXIS_BELOW, PAGE_WIDTH);
  const title = 'How closely each shape follows the measured spectra';
  return figure(PAGE_WIDTH, key.bottom, { title, simulated }, [panel.toString(), key.markup]);
}
