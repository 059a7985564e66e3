import { escape, tag } from '../../../../src/figures/markup.js';

// The building blocks of the report. Each takes plain text, which it escapes, and returns markup.

/** The longest list or table of recordings that the page shows. The folder's files have everything. */
export const MAX_ITEMS = 100;

export interface Figure {
  /** Its place in the result folder: figures/NAME.svg, for all but the paper's own figures. */
  file: string;
  svg: string;
  caption: string;
}

export function element(name: string, text: string, className?: string): string {
  return tag(name, { class: className }, escape(text));
}

/** A paragraph in small print. */
export function footnote(text: string): string {
  return element('p', text, 'small');
}

/** Says how many of `total` items the page leaves out, and which file has them. */
export function leftOut(total: number, shown: number, file: string): string {
  return total > shown ? footnote(`${total - shown} more are in ${file}.`) : '';
}

export function bullets(items: readonly string[]): string {
  if (!items.length) return '';
  const shown = items.slice(0, MAX_ITEMS).map((item) => element('li', item));
  return tag('ul', {}, shown.join('')) + leftOut(items.length, MAX_ITEMS, 'run.json and cases.csv');
}

/** `cell` turns the text of a body cell into markup. */
export function table(
  head: readonly string[],
  rows: readonly (readonly string[])[],
  cell: (text: string, row: number, column: number) => string = escape,
): string {
  const heading = tag('tr', {}, head.map((text) => element('th', text)).join(''));
  const body = rows.map((row, i) =>
    tag('tr', {}, row.map((text, j) => tag('td', {}, cell(text, i, j))).join('')),
  );
  return tag('div', { class: 'scroll' }, tag('table', {}, heading + body.join('\n')));
}

export function figures(all: readonly Figure[]): string {
  return all
    .map(({ file, svg, caption }) => tag('figure', {}, svg + element('figcaption', `${caption} (${file})`)))
    .join('\n');
}

/** `parts` are markup. A section whose parts are all empty is left out. */
export function openSection(title: string, ...parts: string[]): string {
  const id = title.toLowerCase().replaceAll(' ', '-');
  return parts.some(Boolean) ? tag('section', { id }, [element('h2', title), ...parts].join('\n')) : '';
}

/** The same for diagnostics, which stay folded away under their title until it is clicked. */
export function section(title: string, ...parts: string[]): string {
  const details = tag('details', {}, [tag('summary', {}, element('h2', title)), ...parts].join('\n'));
  return parts.some(Boolean) ? tag('section', {}, details) : '';
}

/** A table whose first row is its heading. Nothing if it has no rows. */
export function headedTable([head, ...rows]: readonly (readonly string[])[]): string {
  return head ? table(head, rows, verdictCell) : '';
}

export function verdictCell(text: string): string {
  return text.startsWith('differs') ? element('strong', text) : escape(text);
}

/** Markup that stays folded away under its title until it is clicked. */
export function folded(title: string, markup: string): string {
  return tag('details', {}, element('summary', title) + markup);
}
