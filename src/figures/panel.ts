import { ticks } from 'd3-array';
import { escape, label, numeral, PAGE_WIDTH, round, tag, TITLE_HEIGHT } from './markup.js';
import { INK, marker, specks, strokeOf, type Style } from './style.js';

export type Point = readonly [x: number, y: number];

export interface Axis {
  /** With its unit. Left out for a panel that shares a neighbour's axis. */
  title?: string;
  domain: readonly [number, number];
  /** In place of round numbers, as for an axis of dates. */
  ticks?: readonly (readonly [value: number, text: string])[];
}

export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** Room that a panel's axes need to the left of its box, and below it. */
export const AXIS_LEFT = 52;
export const AXIS_BELOW = 38;

/** The panel of a figure that has only one. */
export const MAIN_BOX = {
  x: AXIS_LEFT,
  y: TITLE_HEIGHT + 2,
  width: PAGE_WIDTH - AXIS_LEFT - 14,
  height: 300,
};

export const WIND_TITLE = 'Wind speed, s (mph)';
export const VELOCITY_TITLE = 'Velocity (m/s)';
export const POWER_TITLE = 'Power over AC peak (dB)';

/** The span of some values with a margin, never empty. */
export function domainOf(values: readonly number[], margin = 0.06): [number, number] {
  const finite = values.filter(Number.isFinite);
  if (!finite.length) return [0, 1];
  const [low, high] = [finite.reduce((x, y) => Math.min(x, y)), finite.reduce((x, y) => Math.max(x, y))];
  const pad = high > low ? margin * (high - low) : Math.max(Math.abs(low) / 10, 0.5);
  return [low - pad, high + pad];
}

export function steps(from: number, to: number, count: number): number[] {
  return Array.from({ length: count + 1 }, (_, i) => from + ((to - from) * i) / count);
}

function ticksOf(axis: Axis, count: number): NonNullable<Axis['ticks']> {
  const text = (value: number): string => String(Number(value.toPrecision(10))).replace('-', '−');
  return axis.ticks ?? ticks(...axis.domain, count).map((value) => [value, text(value)]);
}

/** A pair of linear axes, and what is drawn between them in data units. */
export class Panel {
  private marks = '';

  constructor(
    readonly box: Box,
    private readonly xAxis: Axis,
    private readonly yAxis: Axis,
  ) {}

  /** From the box's left edge. */
  x(value: number): number {
    const { domain } = this.xAxis;
    return (this.box.width * (value - domain[0])) / (domain[1] - domain[0]);
  }

  /** From the box's top. Values far outside are pulled in, since renderers mishandle huge coordinates. */
  y(value: number): number {
    const { domain } = this.yAxis;
    return this.box.height * Math.min(Math.max((domain[1] - value) / (domain[1] - domain[0]), -20), 20);
  }

  private path(points: readonly Point[]): string {
    let text = '';
    for (const point of points)
      text += `${text ? ' ' : 'M'}${numeral(this.x(point[0]))},${numeral(this.y(point[1]))}`;
    return text;
  }

  add(markup: string): void {
    this.marks += markup;
  }

  line(points: readonly Point[], style: Style, name?: string): void {
    this.add(
      tag('path', { d: this.path(points), ...strokeOf(style) }, name && tag('title', {}, escape(name))),
    );
  }

  band(lower: readonly Point[], upper: readonly Point[], colour: string): void {
    this.add(
      tag('path', { d: `${this.path([...lower, ...upper.toReversed()])}z`, fill: colour, opacity: '0.17' }),
    );
  }

  level(y: number, style: Style): void {
    this.line(
      this.xAxis.domain.map((x) => [x, y]),
      style,
    );
  }

  dot([x, y]: Point, style: Style, name?: string): void {
    this.add(marker(this.x(x), this.y(y), style, name && tag('title', {}, escape(name))));
  }

  /** A dot with a vertical bar for its interval, if it has one. */
  estimate(point: Point, interval: readonly number[] | undefined, style: Style, name: string): void {
    if (interval?.every(Number.isFinite))
      this.line(
        interval.map((y) => [point[0], y]),
        { ...style, width: 1 },
      );
    this.dot(point, style, name);
  }

  specks(points: readonly Point[], style: Style): void {
    if (points.length)
      this.add(
        specks(
          points.map(([x, y]) => [this.x(x), this.y(y)]),
          style,
        ),
      );
  }

  /** A note in the top left corner. */
  corner(text: string, line = 0): void {
    this.add(label(6, 14 + 13 * line, text));
  }

  toString(): string {
    const { x, y, width, height } = this.box;
    const xTicks = ticksOf(this.xAxis, Math.max(3, width / 65));
    const yTicks = ticksOf(this.yAxis, Math.max(2, height / 42));
    const across = xTicks.map(([value]) => round(this.x(value)));
    const down = yTicks.map(([value]) => round(this.y(value)));
    const grid =
      across.map((at) => `M${at} 0V${round(height)}`).join('') +
      down.map((at) => `M0 ${at}H${round(width)}`).join('');
    const { title: xTitle } = this.xAxis;
    const { title: yTitle } = this.yAxis;
    const centred = [
      ...(xTitle
        ? [
            ...xTicks.map(([, text], i) => label(across[i], height + 14, text)),
            label(width / 2, height + 30, xTitle),
          ]
        : []),
      yTitle ? label(-height / 2, -37, yTitle, { transform: 'rotate(-90)' }) : '',
    ];
    const parts = [
      tag('path', { d: grid, stroke: '#e8e8e8' }),
      // A nested svg clips its content, and needs no id that could clash when figures share a page.
      tag('svg', { width, height, overflow: 'hidden' }, this.marks),
      tag('rect', { width, height, fill: 'none', stroke: INK, 'stroke-width': 0.8 }),
      tag('g', { 'text-anchor': 'middle' }, centred.join('')),
      yTitle
        ? tag(
            'g',
            { 'text-anchor': 'end' },
            yTicks.map(([, text], i) => label(-5, down[i] + 4, text)).join(''),
          )
        : '',
    ];
    return tag('g', { transform: `translate(${round(x)} ${round(y)})` }, parts.join(''));
  }
}

/** Panels in rows that share their axes, each with room for a heading above it. */
export function panelGrid(
  count: number,
  perRow: number,
  area: Omit<Box, 'height'>,
  panelHeight: number,
  x: Axis,
  y: Axis,
): { panels: Panel[]; bottom: number } {
  const [gap, heading] = [12, 20];
  const width = (area.width - gap * (perRow - 1)) / perRow;
  const panels = Array.from({ length: count }, (_, i) => {
    const box = {
      x: area.x + (i % perRow) * (width + gap),
      y: area.y + heading + Math.floor(i / perRow) * (panelHeight + heading + 6),
      width,
      height: panelHeight,
    };
    return new Panel(
      box,
      i + perRow >= count ? x : { ...x, title: undefined },
      i % perRow ? { ...y, title: undefined } : y,
    );
  });
  return { panels, bottom: (panels.at(-1)?.box.y ?? area.y) + panelHeight + AXIS_BELOW };
}

export function headed(panel: Panel, heading: string): string {
  return label(panel.box.x, panel.box.y - 5, heading) + panel.toString();
}
