import { label, round, shorten, tag, textWidth } from './markup.js';
import { marker, specks, strokeOf, type Style } from './style.js';

export interface LegendItem {
  text: string;
  style: Style;
  mark: 'line' | 'dot' | 'both' | 'swatch' | 'specks';
}

const LINE_HEIGHT = 15;
const KEY_WIDTH = 26;

export function legendItem(x: number, y: number, { text, style, mark }: LegendItem): string {
  const line =
    mark === 'line' || mark === 'both'
      ? tag('path', { d: `M${round(x)} ${round(y - 4)}h21`, ...strokeOf(style) })
      : '';
  const dot = mark === 'dot' || mark === 'both' ? marker(x + 10.5, y - 4, style) : '';
  const swatch =
    mark === 'swatch'
      ? tag('rect', {
          x: x + 10,
          y: y - 9,
          width: 11,
          height: 11,
          fill: style.colour,
          opacity: style.hollow ? '0.25' : undefined,
        })
      : '';
  const dots =
    mark === 'specks'
      ? specks(
          [3, 10.5, 18].map((at) => [x + at, y - 4]),
          style,
        )
      : '';
  return line + dot + swatch + dots + label(x + KEY_WIDTH, y, text);
}

/** Items that flow in lines below `top`, so that any number fits and none covers the data. */
export function legend(
  items: readonly LegendItem[],
  left: number,
  top: number,
  right: number,
): { markup: string; bottom: number } {
  let [x, y, markup] = [left, top + 10, ''];
  for (const item of items) {
    const text = shorten(item.text, 250);
    const width = KEY_WIDTH + textWidth(text) + 8;
    if (x > left && x + width - 8 > right) [x, y] = [left, y + LINE_HEIGHT];
    markup += legendItem(x, y, { ...item, text });
    x += width;
  }
  return { markup, bottom: y + 9 };
}
