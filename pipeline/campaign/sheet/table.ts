export const MAX_CELLS = 5_000_000;

/** A number is one that a workbook stored as such. */
export type Cell = string | number;

/** A row, numbered as the user's editor or spreadsheet numbers it. */
export interface SheetRow {
  number: number;
  cells: Cell[];
}

/** One way to read a file: a delimiter, or a worksheet. */
export interface Table {
  rows: SheetRow[];
  delimiter?: string;
  worksheet?: string;
  /** Why the text does not parse with this delimiter. */
  fault?: string;
}
