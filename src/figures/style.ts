import { round, tag, type Attributes } from './markup.js';

/** Okabe and Ito's colours, which stay apart under every common kind of colour blindness. */
export const COLOURS = {
  blue: '#0072b2',
  vermilion: '#d55e00',
  green: '#009e73',
  purple: '#cc79a7',
  orange: '#e69f00',
  sky: '#56b4e9',
  yellow: '#f0e442',
};
export const INK = '#222';
export const GREY = '#8c8c8c';

export const DASHED = '6 3';
export const DOTTED = '1.5 2.5';

export type Shape = 'circle' | 'square' | 'triangle' | 'diamond' | 'wedge';

export interface Style {
  colour: string;
  shape?: Shape;
  hollow?: boolean;
  dash?: string;
  width?: number;
}

const GROUP_COLOURS = Object.values(COLOURS).slice(0, 6);
const SHAPES: Shape[] = ['circle', 'square', 'triangle', 'diamond', 'wedge'];

/** Shape changes with colour, so that groups stay apart in grey print too. */
export function groupStyle(index: number): Style {
  return { colour: GROUP_COLOURS[index % GROUP_COLOURS.length], shape: SHAPES[index % SHAPES.length] };
}

/** Viridis, short of its pale end. Lightness rises steadily, so order survives colour blindness. */
// prettier-ignore
const RAMP = [[68, 1, 84], [65, 68, 135], [42, 120, 142], [34, 168, 132], [122, 209, 81], [200, 200, 30]];

export function rampColour(share: number): string {
  const place = Math.min(Math.max(share, 0), 0.9999) * (RAMP.length - 1);
  const [from, to] = RAMP.slice(Math.floor(place));
  return `#${from
    .map((value, i) =>
      Math.round(value + (place % 1) * (to[i] - value))
        .toString(16)
        .padStart(2, '0'),
    )
    .join('')}`;
}

export function strokeOf({ colour, dash, width = 1.5 }: Style): Attributes {
  return {
    fill: 'none',
    stroke: colour,
    'stroke-width': width,
    'stroke-dasharray': dash,
    'stroke-linejoin': 'round',
  };
}

const OUTLINES: Record<Shape, string> = {
  circle: 'm-3.4 0a3.4 3.4 0 1 0 6.8 0a3.4 3.4 0 1 0-6.8 0z',
  square: 'm-3-3h6v6h-6z',
  triangle: 'm0-4.2l4 7h-8z',
  diamond: 'm0-4.2l4.2 4.2l-4.2 4.2l-4.2-4.2z',
  wedge: 'm0 4.2l4-7h-8z',
};

export function marker(
  x: number,
  y: number,
  { colour, shape = 'circle', hollow }: Style,
  content?: string,
): string {
  const paint = hollow
    ? { fill: 'white', stroke: colour }
    : { fill: colour, stroke: 'white', 'stroke-width': 0.5 };
  return tag('path', { d: `M${round(x)} ${round(y)}${OUTLINES[shape]}`, ...paint }, content);
}

/** Many small, pale dots as one element: each is a line of no length with round ends. */
export function specks(
  places: readonly (readonly [number, number])[],
  { colour, width = 1.1 }: Style,
): string {
  const d = places.map(([x, y]) => `M${round(x)} ${round(y)}h0`).join('');
  return tag('path', {
    d,
    stroke: colour,
    'stroke-width': 3.4 * width,
    'stroke-linecap': 'round',
    opacity: '0.55',
  });
}
