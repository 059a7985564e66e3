const ENTITIES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
};

/** Users' text as text, in SVG or HTML. XML has no way to write most control characters. */
export function escape(text: string): string {
  return text.replace(/[&<>"']/g, (char) => ENTITIES[char]).replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, ' ');
}

export type Attributes = Record<string, string | number | undefined>;

/** Tenths of a point are finer than print shows. */
export function round(value: number): number {
  if (!Number.isFinite(value)) throw new RangeError(`A figure was given ${value} to draw.`);
  return Math.round(10 * value) / 10;
}

/** `round`, as text. Whole numbers are far quicker to print than fractions. */
export function numeral(value: number): string {
  const tenths = Math.round(10 * round(value));
  const size = Math.abs(tenths);
  const last = size % 10;
  return `${tenths < 0 ? '-' : ''}${(size - last) / 10}${last ? `.${last}` : ''}`;
}

/** One element. Attribute values are escaped; `content` is markup already. */
export function tag(name: string, attributes: Attributes, content?: string): string {
  let text = `<${name}`;
  for (const key in attributes) {
    const value = attributes[key];
    if (value !== undefined)
      text += ` ${key}="${typeof value === 'number' ? numeral(value) : escape(value)}"`;
  }
  return content === undefined ? `${text}/>` : `${text}>${content}</${name}>`;
}

export function label(x: number, y: number, text: string, attributes: Attributes = {}): string {
  return tag('text', { x, y, ...attributes }, escape(text));
}

function charWidth(char: string): number {
  if (/[ .,:;'()ijlftr-]/.test(char)) return 3.7;
  return /[MWmw@%]/.test(char) || char > '\u052f' ? 11 : /[A-Z&]/.test(char) ? 8.4 : 6.3;
}

/** A generous guess at the width of text in the usual size, since an SVG cannot measure its own. */
export function textWidth(text: string): number {
  return [...text].reduce((sum, char) => sum + charWidth(char), 0);
}

export function shorten(text: string, width: number): string {
  if (textWidth(text) <= width) return text;
  let left = width - charWidth('…');
  return `${[...text].filter((char) => (left -= charWidth(char)) >= 0).join('')}…`;
}

/** Two columns of a journal, in points. */
export const PAGE_WIDTH = 640;
/** Room above the panels for the title. */
export const TITLE_HEIGHT = 26;

export interface Caption {
  title: string;
  simulated: boolean;
}

export function figure(
  width: number,
  height: number,
  { title, simulated }: Caption,
  content: string[],
): string {
  const heading = label(8, 16, shorten(title, (width - (simulated ? 105 : 16)) / 1.13), {
    'font-weight': 'bold',
    'font-size': 12,
  });
  const stamp = simulated
    ? label(width - 8, 16, 'Simulated data', { 'text-anchor': 'end', fill: '#a63603', 'font-weight': 'bold' })
    : '';
  const attributes = {
    xmlns: 'http://www.w3.org/2000/svg',
    width,
    height,
    viewBox: `0 0 ${width} ${round(height)}`,
    role: 'img',
  };
  const type = { 'font-family': 'Helvetica, Arial, sans-serif', 'font-size': 11, fill: '#222' };
  const name = tag('title', {}, escape(simulated ? `${title} (simulated data)` : title));
  return `${tag('svg', { ...attributes, ...type }, [name, tag('rect', { width, height, fill: 'white' }), heading, stamp, ...content].join(''))}\n`;
}

/** A figure that only says why it has nothing to show. */
export function emptyFigure(title: string, why: string, simulated: boolean): string {
  return figure(PAGE_WIDTH, 80, { title, simulated }, [label(8, 50, why)]);
}
