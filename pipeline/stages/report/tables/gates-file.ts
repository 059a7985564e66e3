import {
  Bool,
  Field,
  Float32,
  Float64,
  Int32,
  makeData,
  RecordBatch,
  Schema,
  Struct,
  Utf8,
  type Data,
  type DataType,
} from 'apache-arrow';
import { ArrowFile } from '../../../../src/formats/arrow/write-table.js';
import {
  GATE_COLUMN_KEYS,
  GATE_COLUMNS,
  type GateColumn,
  type GateColumnRecord,
} from '../../../../src/gates/columns.js';
import { REASONS } from '../../../../src/gates/reasons.js';
import { STATUSES } from '../../../../src/gates/status.js';
import { gridAt, type Column, type GateTable } from '../../../../src/gates/table.js';
import { dnFromR } from '../../../../src/model/dc.js';
import type { Task } from '../../../campaign/campaign.js';
import type { Settings } from '../../../campaign/settings.js';
import { FORMAT_VERSION, VERSION } from '../../../version.js';
import { QUANTITIES, type QuantityName } from './quantities.js';

// Arrow's builders take a value at a time, which for a campaign's millions of cells outlasts the fits. The columns
// are typed arrays already, so they are handed over whole.

/** One recording's part in one case. */
interface Batch {
  task: Task;
  table: GateTable;
  simulated: boolean;
  settings: Settings;
}

interface OutputColumn {
  name: QuantityName;
  type: DataType;
  data(batch: Batch): Data;
}

/** Arrow's bitmap of the rows whose value is finite. */
function finiteRows(values: Column): Uint8Array {
  const bitmap = new Uint8Array((values.length + 7) >> 3);
  for (let row = 0; row < values.length; row++)
    bitmap[row >> 3] |= Number(Number.isFinite(values[row])) << (row & 7);
  return bitmap;
}

/** Arrow's bitmap of the rows that hold any text. */
function filledRows(valueOffsets: Int32Array): Uint8Array {
  const bitmap = new Uint8Array((valueOffsets.length + 6) >> 3);
  for (let row = 0; row < valueOffsets.length - 1; row++)
    if (valueOffsets[row + 1] > valueOffsets[row]) bitmap[row >> 3] |= 1 << (row & 7);
  return bitmap;
}

/** Where each row's word starts, and where the last ends. */
function offsetsOf(codes: Uint8Array, lengths: Int32Array): Int32Array {
  const offsets = new Int32Array(codes.length + 1);
  for (let row = 0; row < codes.length; row++) offsets[row + 1] = offsets[row] + lengths[codes[row]];
  return offsets;
}

function spell(data: Uint8Array, spelt: readonly Uint8Array[], codes: Uint8Array): void {
  for (let row = 0, at = 0; row < codes.length; row++) {
    const word = spelt[codes[row]];
    for (let letter = 0; letter < word.length; letter++) data[at++] = word[letter];
  }
}

/** A value that a gate does not have is null. */
function numbers(
  name: QuantityName,
  kind: GateColumnRecord['type'],
  valuesOf: (batch: Batch) => Column,
): OutputColumn {
  const type = kind === 'double' ? new Float64() : kind ? new Int32() : new Float32();
  return {
    name,
    type,
    data(batch) {
      const values = valuesOf(batch);
      const { length } = values;
      const nullBitmap = kind === 'index' ? undefined : finiteRows(values);
      return makeData({
        type: type as Float64,
        data: kind === 'whole' ? new Int32Array(values) : values,
        length,
        nullBitmap,
      });
    },
  };
}

/** Each row holds one of a few words, chosen by its code. An empty word is null. */
function words(
  name: QuantityName,
  choose: (batch: Batch) => [words: readonly string[], codes?: Uint8Array],
): OutputColumn {
  const type = new Utf8();
  return {
    name,
    type,
    data(batch) {
      const { length } = batch.table.status;
      const [choices, codes = new Uint8Array(length)] = choose(batch);
      const spelt = choices.map((word) => Buffer.from(word));
      const valueOffsets = offsetsOf(
        codes,
        Int32Array.from(spelt, (word) => word.length),
      );
      const data = Buffer.alloc(valueOffsets[length], spelt.length === 1 ? spelt[0] : 0);
      if (spelt.length > 1) spell(data, spelt, codes);
      const nullBitmap = choices.includes('') ? filledRows(valueOffsets) : undefined;
      return makeData({ type, data, valueOffsets, length, nullBitmap });
    },
  };
}

const OK = STATUSES.indexOf('ok');

/** A usable gate whose floor is receiver noise gives no c, so that a median of the `ok` rows is right. */
function storedValues(key: GateColumn, { table }: Batch): Column {
  if (key !== 'c') return table[key];
  const c = table.c.slice();
  for (let row = 0; row < c.length; row++)
    if (table.status[row] === OK && table.floorIsNoise[row]) c[row] = NaN;
  return c;
}

function dnValues({ table, settings }: Batch): Column {
  const dn = new Float32Array(table.R.length).fill(NaN);
  for (let row = 0; row < dn.length; row++)
    if (table.R[row] >= 0) dn[row] = dnFromR(table.R[row], settings.dnDefinition, gridAt(table, row));
  return dn;
}

/** Columns of gates.arrow that are worked out as it is written. Each key is the stored column that they come after. */
const FOLLOWING: Partial<Record<GateColumn, OutputColumn[]>> = {
  rangeKm: [words('status', ({ table }) => [STATUSES, table.status])],
  d: [numbers('d_n', undefined, dnValues)],
  nyquistMps: [
    {
      name: 'simulated',
      type: new Bool(),
      data: ({ table: { status }, simulated }) =>
        makeData({
          type: new Bool(),
          data: new Uint8Array((status.length + 7) >> 3).fill(simulated ? 0xff : 0),
          length: status.length,
        }),
    },
    words('reason', ({ table }) => [REASONS.map(({ name }) => name), table.reason]),
  ],
};

const COLUMNS: OutputColumn[] = [
  words('case', ({ task }) => [[task.case]]),
  words('file', ({ task }) => [[task.file]]),
  ...GATE_COLUMN_KEYS.flatMap((key) => {
    const { type }: GateColumnRecord = GATE_COLUMNS[key];
    return [
      numbers(GATE_COLUMNS[key].name, type, (batch) => storedValues(key, batch)),
      ...(FOLLOWING[key] ?? []),
    ];
  }),
];

const FIELDS = COLUMNS.map(({ name, type }) => {
  const nullable = name === 'reason' || !(type instanceof Utf8);
  return new Field(name, type, nullable, new Map(Object.entries(QUANTITIES[name])));
});

export function gatesBatch(batch: Batch, schema = new Schema(FIELDS)): RecordBatch {
  const children = COLUMNS.map((column) => column.data(batch));
  return new RecordBatch(
    schema,
    makeData({ type: new Struct(FIELDS), length: batch.table.status.length, children }),
  );
}

/** gates.arrow, written a recording at a time. */
export class GatesFile {
  private readonly schema: Schema;
  private readonly file: ArrowFile;

  constructor(
    path: string,
    private readonly settings: Settings,
  ) {
    const about = {
      format: 'clutterfit-gates',
      format_version: String(FORMAT_VERSION),
      version: VERSION,
      method: settings.method,
      dn_definition: settings.dnDefinition,
    };
    this.schema = new Schema(FIELDS, new Map(Object.entries(about)));
    this.file = new ArrowFile(path, this.schema);
  }

  write(task: Task, table: GateTable, simulated: boolean): void {
    this.file.write(gatesBatch({ task, table, simulated, settings: this.settings }, this.schema));
  }

  finish(): void {
    this.file.finish();
  }
}
