import { UsageError } from '../../../src/errors.js';
import { list } from '../../../src/text.js';
import { columnName, UNITS, WIND, type Field } from '../field.js';
import { RECORDING_FIELDS } from '../recording-fields.js';
import type { SheetRow, Table } from './table.js';

export const SHEET_FIELDS = {
  file: { meaning: 'recording' },
  case: { meaning: 'case' },
  foliage: { meaning: 'foliage' },
  terrain: { meaning: 'terrain' },
  windMph: WIND,
  time: { meaning: 'time of the recording' },
  windSpreadMph: { meaning: 'standard deviation of the wind', range: [0, 150], unit: 'mph' },
  windDistanceMin: { meaning: "time to the log's nearest reading", range: [0, 1e6], unit: 'min' },
  noWind: { meaning: 'why the log gave no wind' },
  ...RECORDING_FIELDS,
} satisfies Record<string, Field>;
export type SheetKey = keyof typeof SHEET_FIELDS;

export const REQUIRED: readonly SheetKey[] = ['file', 'case', 'foliage', 'terrain', 'windMph'];

// prettier-ignore
const OTHER_NAMES: Partial<Record<SheetKey, string[]>> = {
  file: ['filename', 'filepath'], case: ['casename', 'caseid'], foliage: ['foliagelevel'], terrain: ['terraintype'],
  windMph: ['windspeed'], prtMs: ['pri'], wavelengthCm: ['lambda'], rangeMinKm: ['minrange'], rangeMaxKm: ['maxrange'],
  centreAzimuthDeg: ['centerazimuth'], azimuthMinDeg: ['minazimuth'], azimuthMaxDeg: ['maxazimuth'],
  time: ['timeutc', 'utctime', 'utc', 'datetime', 'datetimeutc', 'timestamp', 'timestamputc'],
};

export interface Column {
  key: SheetKey;
  index: number;
  /** As the user wrote it. */
  title: string;
  /** What its values are multiplied by to be in the field's unit. Absent if the title names none, when the cells must. */
  factor?: number;
}

export interface Header {
  table: Table;
  row: SheetRow;
  columns: Column[];
  ignored: string[];
  /** The number of the last row before the data. */
  lastRow: number;
}

/** Letters and digits only, so that "Wind (m/s)" is "windms". */
export function squeeze(text: string): string {
  return text
    .normalize('NFKC')
    .toLowerCase()
    .replaceAll('μ', 'u')
    .replaceAll('°', 'deg')
    .replace(/[^\p{L}\p{N}]/gu, '');
}

export function unitFactor(field: Field, unit: string): number | undefined {
  const units: Record<string, number> = field.unit ? UNITS[field.unit] : { '': 1 };
  return Object.hasOwn(units, unit) ? units[unit] : undefined;
}

/** The names that a column may have, less its unit. */
const STEMS = Object.entries<Field>(SHEET_FIELDS).flatMap(([key, field]) => {
  const own = key.toLowerCase().slice(0, key.length - (field.unit?.length ?? 0));
  return [own, ...(OTHER_NAMES[key as SheetKey] ?? [])].map((stem) => ({
    key: key as SheetKey,
    field,
    stem,
  }));
});

function columnsOf(row: SheetRow): Column[] {
  return row.cells.flatMap((cell, index) => {
    const name = squeeze(String(cell));
    for (const { key, field, stem } of STEMS.filter((each) => name.startsWith(each.stem))) {
      const factor = unitFactor(field, name.slice(stem.length));
      if (factor !== undefined || name === stem) return [{ key, index, title: String(cell).trim(), factor }];
    }
    return [];
  });
}

/** Takes units from a row that lists them under the header, as loggers write. Returns whether this row is one. */
function takeUnits(columns: readonly Column[], row: SheetRow | undefined): boolean {
  const cellOf = ({ index }: Column): string => squeeze(String(row?.cells[index] ?? ''));
  const measured = columns.filter((column) => (SHEET_FIELDS[column.key] as Field).unit && cellOf(column));
  const factors = measured.map((column) => unitFactor(SHEET_FIELDS[column.key], cellOf(column)));
  const isUnits =
    measured.length > 0 && factors.every((factor, i) => factor && factor === (measured[i].factor ?? factor));
  if (isUnits) measured.forEach((column, i) => (column.factor = factors[i]));
  return isUnits;
}

export const ROWS_SEARCHED = 200;

/** The row that names the most required columns, under whichever delimiter or worksheet has it. */
export function findHeader(tables: readonly Table[]): Header {
  const candidates = tables.flatMap((table) =>
    table.rows.slice(0, ROWS_SEARCHED).map((row) => {
      const columns = columnsOf(row);
      return {
        table,
        row,
        columns,
        score: REQUIRED.filter((key) => columns.some((column) => column.key === key)).length,
      };
    }),
  );
  const best = candidates.toSorted((x, y) => y.score - x.score)[0];
  if (!best || best.score < 2) {
    const fault = tables.find((table) => table.fault)?.fault;
    throw new UsageError(
      fault
        ? `${fault}. Check its quotes.`
        : `No row names its columns. It needs ${list(REQUIRED.map(columnName))}; "clutterfit init" drafts one.`,
    );
  }
  const rival = candidates.find(
    (each) => each.score === REQUIRED.length && each.table.worksheet !== best.table.worksheet,
  );
  if (rival)
    throw new UsageError(
      `Worksheets "${best.table.worksheet}" and "${rival.table.worksheet}" both hold a campaign. Keep one, or save it as CSV.`,
    );
  const lastRow = best.row.number + Number(takeUnits(best.columns, best.table.rows[best.row.number]));
  // Beside a column with a unit, a bare "wind" is likely the wind's class or direction.
  const named = best.columns.filter(
    (column) => column.factor || !best.columns.some((other) => other.key === column.key && other.factor),
  );
  // Of several times, such as local and UTC, one is enough.
  const times = named.filter((column) => column.key === 'time');
  const time = times.find((column) => /utc/i.test(column.title)) ?? times[0];
  const columns = named.filter((column) => column.key !== 'time' || column === time);
  const ignored = best.row.cells
    .map(String)
    .filter((title, index) => title.trim() && !columns.some((column) => column.index === index));
  return { table: best.table, row: best.row, columns, ignored, lastRow };
}
