import { bisectRight, extent, greatest, least, max, range } from 'd3-array';
import { DAY_MS, HOUR_MS } from '../durations.js';
import type { Agreement, Stretches } from '../regression/clock-shift.js';
import { REGRESSION } from '../regression/thresholds.js';
import { groupBy } from '../statistics/descriptive.js';
import { legend, type LegendItem } from './legend.js';
import { figure, label, PAGE_WIDTH, TITLE_HEIGHT } from './markup.js';
import { AXIS_BELOW, AXIS_LEFT, headed, Panel, type Axis, type Box, type Point } from './panel.js';
import { COLOURS, DASHED, GREY, INK, type Style } from './style.js';

export interface WindMark {
  name: string;
  timeMs: number;
  /** Absent for a recording that got no wind. */
  windMph?: number;
}

export interface WindPlot {
  stretches: Stretches;
  marks: readonly WindMark[];
  agreements: readonly Agreement[];
  /** Set if the widths agree clearly better with the log at this shift. */
  suspectShiftHours?: number;
}

type Span = [fromMs: number, toMs: number];

/** In a longer plot, a few hours cannot be seen. */
const CLOSE_UP_MS = 3 * DAY_MS;
const MONTHS = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'];
const TICK_HOURS = [1, 2, 3, 6, 12, ...[1, 2, 4, 7, 14, 28, 56, 112, 364].map((days) => 24 * days)];
const MOST_TICKS = 9;
const PANEL_WIDTH = PAGE_WIDTH - AXIS_LEFT - 22;
const HEADING_HEIGHT = 18;

const LOG: Style = { colour: GREY, width: 1 };
const WINDY: Style = { colour: COLOURS.blue };
const WINDLESS: Style = { colour: COLOURS.vermilion, shape: 'triangle' };

function timeAxis([fromMs, toMs]: Span): Axis {
  const usualMs = TICK_HOURS.map((hours) => hours * HOUR_MS).find((ms) => (toMs - fromMs) / ms <= MOST_TICKS);
  const stepMs = usualMs ?? Math.ceil((toMs - fromMs) / MOST_TICKS / DAY_MS) * DAY_MS;
  const [firstYear, lastYear] = [fromMs, toMs].map((ms) => new Date(ms).getUTCFullYear());
  const textOf = (date: Date): string => {
    if (date.getUTCHours()) return date.toISOString().slice(11, 16);
    const month = MONTHS[date.getUTCMonth()];
    return toMs - fromMs > 400 * DAY_MS
      ? `${month} ${date.getUTCFullYear()}`
      : `${date.getUTCDate()} ${month}`;
  };
  const startDay = new Date(fromMs).toISOString().slice(0, 10);
  return {
    title: `Time (UTC, ${toMs - fromMs < DAY_MS ? `from ${startDay}` : [...new Set([firstYear, lastYear])].join(' to ')})`,
    domain: [fromMs, toMs],
    ticks: range(Math.ceil(fromMs / stepMs) * stepMs, toMs, stepMs).map((ms) => [ms, textOf(new Date(ms))]),
  };
}

/** The least and the greatest wind in each point of the panel's width, which look the same as all of them. */
function thinned(points: readonly Point[], panel: Panel): Point[] {
  return [...groupBy(points, ([timeMs]) => Math.round(panel.x(timeMs))).values()].flatMap((column) => {
    const ends = [least(column, ([, mph]) => mph), greatest(column, ([, mph]) => mph)];
    return column.filter((point) => ends.includes(point));
  });
}

function timePanel(box: Box, span: Span, { stretches, marks }: WindPlot): Panel {
  const inside = (timeMs: number, marginMs = 0): boolean =>
    timeMs >= span[0] - marginMs && timeMs <= span[1] + marginMs;
  const lines = stretches.map((stretch) => stretch.filter(([timeMs]) => inside(timeMs, 2 * HOUR_MS)));
  const shown = marks.filter(({ timeMs }) => inside(timeMs));
  const topMph =
    1.08 * Math.max(max(lines.flat(), ([, mph]) => mph) ?? 0, max(shown, (mark) => mark.windMph) ?? 0, 1);
  const panel = new Panel(box, timeAxis(span), { title: 'Wind (mph)', domain: [-0.05 * topMph, topMph] });
  for (const line of lines.filter((points) => points.length)) {
    const points = thinned(line, panel);
    // A stretch narrower than a point would not show.
    const [timeMs, mph] = points[points.length - 1];
    panel.line([...points, [timeMs + (span[1] - span[0]) / box.width, mph]], LOG);
  }
  for (const { name, timeMs, windMph } of shown)
    panel.dot([timeMs, windMph ?? 0], windMph === undefined ? WINDLESS : WINDY, name);
  return panel;
}

/** The days that hold the most recordings. */
function busiest(marks: readonly WindMark[]): Span {
  const timesMs = marks.map(({ timeMs }) => timeMs).sort((x, y) => x - y);
  const lastOf = (first: number): number =>
    bisectRight(timesMs, timesMs[first] + CLOSE_UP_MS - DAY_MS / 2) - 1;
  const first = greatest(timesMs.keys(), (i) => lastOf(i) - i) ?? 0;
  const middleMs = (timesMs[first] + timesMs[lastOf(first)]) / 2;
  return [middleMs - CLOSE_UP_MS / 2, middleMs + CLOSE_UP_MS / 2];
}

function shiftPanel(box: Box, { agreements, suspectShiftHours }: WindPlot): Panel {
  const panel = new Panel(
    box,
    {
      title: "Hours added to the recordings' times",
      domain: [-REGRESSION.clockShiftHours, REGRESSION.clockShiftHours],
      ticks: range(-12, 13, 3).map((hours) => [hours, String(hours).replace('-', '−')]),
    },
    { title: 'Correlation', domain: [-1.05, 1.15] },
  );
  const upright = (hours: number, style: Style): void =>
    panel.line(
      [
        [hours, -2],
        [hours, 2],
      ],
      style,
    );
  upright(0, { colour: INK, dash: DASHED, width: 1 });
  agreements.forEach(({ shiftHours, correlation }, i) => {
    const before = agreements[i - 1];
    if (before?.shiftHours === shiftHours - 0.5)
      panel.line(
        [
          [before.shiftHours, before.correlation],
          [shiftHours, correlation],
        ],
        WINDY,
      );
  });
  if (suspectShiftHours) {
    upright(suspectShiftHours, { colour: COLOURS.vermilion });
    // The label keeps clear of the line at 0, and of the panel's edge.
    const side = Math.sign(suspectShiftHours) * (Math.abs(suspectShiftHours) > 7 ? -1 : 1);
    panel.add(
      label(
        panel.x(suspectShiftHours) + 5 * side,
        box.height - 6,
        `A clock may be ${Math.abs(suspectShiftHours)} h out`,
        {
          fill: COLOURS.vermilion,
          'font-weight': 'bold',
          'text-anchor': side > 0 ? 'start' : 'end',
        },
      ),
    );
  }
  return panel;
}

/** The wind against time with the recordings marked; a close-up of a long campaign; and a check of the clocks. */
export function windLogFigure(plot: WindPlot, simulated: boolean): string {
  const { stretches, marks, agreements } = plot;
  const [firstMs = 0, lastMs = 0] = extent([
    ...stretches.flat().map(([ms]) => ms),
    ...marks.map(({ timeMs }) => timeMs),
  ]);
  const marginMs = Math.max(0.02 * (lastMs - firstMs), HOUR_MS);
  const parts: string[] = [];
  let y = TITLE_HEIGHT;
  const add = (heading: string, height: number, make: (box: Box) => Panel): void => {
    y += heading ? HEADING_HEIGHT : 4;
    parts.push(headed(make({ x: AXIS_LEFT, y, width: PANEL_WIDTH, height }), heading));
    y += height + AXIS_BELOW;
  };

  add('', 150, (box) => timePanel(box, [firstMs - marginMs, lastMs + marginMs], plot));
  const items: (LegendItem | false)[] = [
    stretches.length > 0 && { text: 'wind log', style: LOG, mark: 'line' },
    marks.some((mark) => mark.windMph !== undefined) && {
      text: 'recording, at its wind',
      style: WINDY,
      mark: 'dot',
    },
    marks.some((mark) => mark.windMph === undefined) && {
      text: 'recording with no wind',
      style: WINDLESS,
      mark: 'dot',
    },
  ];
  const key = legend(
    items.filter((item) => item !== false),
    AXIS_LEFT,
    y,
    PAGE_WIDTH,
  );
  y = key.bottom;
  if (stretches.length && lastMs - firstMs > 2 * CLOSE_UP_MS)
    add('The three days with the most recordings', 120, (box) => timePanel(box, busiest(marks), plot));
  if (agreements.length > 1)
    add('Clutter width against the logged wind: if the clocks agree, this peaks at 0', 110, (box) =>
      shiftPanel(box, plot),
    );
  return figure(PAGE_WIDTH, y, { title: 'Wind against time', simulated }, [...parts, key.markup]);
}
