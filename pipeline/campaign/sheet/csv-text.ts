import { stringify } from 'csv-stringify/sync';

export type CsvRow = Record<string, string | number | boolean | undefined>;

/** A leading apostrophe keeps a spreadsheet from running a label as a formula. */
export function csvText(rows: readonly CsvRow[], columns?: string[]): string {
  return stringify([...rows], {
    header: true,
    columns,
    cast: {
      string: (text) => (/^[=+\-@\t\r]/.test(text) ? `'${text}` : text),
      number: (value) => (Number.isNaN(value) ? '' : String(Number(value.toPrecision(10)))),
      boolean: String,
    },
  });
}
