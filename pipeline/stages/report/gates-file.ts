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
import { gridAt, type Column, type GateColumn, type GateTable } from '../../../src/gates/table.js';
import { STATUSES } from '../../../src/gates/status.js';
import { ArrowFile } from '../../../src/formats/arrow-file.js';
import { dnFromR, type DnDefinition } from '../../../src/model/dc.js';
import type { Settings } from '../../campaign/settings.js';
import type { Task } from '../../campaign/campaign.js';
import { FORMAT_VERSION, VERSION } from '../../version.js';
import { QUANTITIES, type QuantityName } from './quantities.js';

const [WHOLE, DOUBLE, SINGLE, TEXT, FLAG] = [
  new Int32(),
  new Float64(),
  new Float32(),
  new Utf8(),
  new Bool(),
];

// prettier-ignore
const COLUMNS: [QuantityName, DataType, GateColumn?][] = [
  ['case', TEXT], ['file', TEXT], ['beam', WHOLE, 'beam'], ['gate', WHOLE, 'gate'],
  ['azimuth', DOUBLE, 'azimuthDeg'], ['range', DOUBLE, 'rangeKm'], ['status', TEXT],
  ['a', SINGLE, 'a'], ['b', SINGLE, 'b'], ['c', SINGLE, 'c'], ['d', SINGLE, 'd'], ['d_n', SINGLE], ['f', SINGLE, 'f'],
  ['R', SINGLE, 'R'], ['S', SINGLE, 'S'], ['P0', SINGLE, 'P0'], ['v0', SINGLE, 'v0'],
  ['power_db', SINGLE, 'powerDb'], ['steady_db', SINGLE, 'steadyDb'],
  ['zero_bin_db', SINGLE, 'zeroBinDb'], ['peak_db', SINGLE, 'peakDb'],
  ['floor_db', SINGLE, 'floorDb'], ['tilt_db', SINGLE, 'tiltDb'],
  ['b_error', SINGLE, 'bError'], ['f_error', SINGLE, 'fError'],
  ['misfit_sigma', SINGLE, 'misfitSigma'], ['asymmetry_sigma', SINGLE, 'asymmetrySigma'], ['line_db', SINGLE, 'lineDb'],
  ['clamped', WHOLE, 'clamped'], ['dwell', WHOLE, 'dwell'], ['points', WHOLE, 'points'], ['nyquist_mps', DOUBLE, 'nyquistMps'],
  ['simulated', FLAG],
];

/** Sets a bit for each finite value, and returns how many are not. It reads their exponents, so no value is boxed. */
function markFinite(words: Int32Array, wordsPerValue: number, bitmap: Uint8Array): number {
  const exponent = wordsPerValue === 1 ? 0x7f800000 : 0x7ff00000;
  let nulls = 0;
  for (let i = 0, at = wordsPerValue - 1; at < words.length; i++, at += wordsPerValue) {
    if ((words[at] & exponent) === exponent) nulls++;
    else bitmap[i >> 3] |= 1 << (i & 7);
  }
  return nulls;
}

/** A value that a gate does not have is null. */
function numberData(type: DataType, values: Column): Data {
  const { length } = values;
  if (values instanceof Int32Array) return makeData({ type: WHOLE, data: values, length });
  const nullBitmap = new Uint8Array((length + 7) >> 3);
  const nullCount = markFinite(
    new Int32Array(values.buffer, values.byteOffset, values.byteLength / 4),
    values.BYTES_PER_ELEMENT / 4,
    nullBitmap,
  );
  return makeData({
    type: type as Float64,
    data: type === WHOLE ? new Int32Array(values) : values,
    length,
    nullCount,
    nullBitmap,
  });
}

/** Where each row's text starts, and the last one ends. `codes` picks each row's length. */
function offsetsOf(lengths: readonly number[], codes: Uint8Array): Int32Array {
  const offsets = new Int32Array(codes.length + 1);
  for (let i = 0; i < codes.length; i++) offsets[i + 1] = offsets[i] + lengths[codes[i]];
  return offsets;
}

function repeatedText(text: string, length: number): Data {
  const valueOffsets = offsetsOf([Buffer.byteLength(text)], new Uint8Array(length));
  return makeData({ type: TEXT, data: Buffer.alloc(valueOffsets[length], text), valueOffsets, length });
}

const STATUS_BYTES = STATUSES.map((status) => Buffer.from(status));

function spell(codes: Uint8Array, data: Uint8Array): Uint8Array {
  for (let row = 0, at = 0; row < codes.length; row++) {
    const bytes = STATUS_BYTES[codes[row]];
    for (let i = 0; i < bytes.length; i++) data[at++] = bytes[i];
  }
  return data;
}

function statusText(codes: Uint8Array): Data {
  const { length } = codes;
  const valueOffsets = offsetsOf(
    STATUS_BYTES.map((bytes) => bytes.length),
    codes,
  );
  return makeData({
    type: TEXT,
    data: spell(codes, new Uint8Array(valueOffsets[length])),
    valueOffsets,
    length,
  });
}

function dnColumn(table: GateTable, definition: DnDefinition): Column {
  const dn = table.R.slice();
  for (let i = 0; i < dn.length; i++) if (dn[i] >= 0) dn[i] = dnFromR(dn[i], definition, gridAt(table, i));
  return dn;
}

/** gates.arrow, written a recording at a time. */
export class GatesFile {
  private readonly schema: Schema;
  private readonly file: ArrowFile;

  constructor(
    path: string,
    private readonly settings: Settings,
  ) {
    const fields = COLUMNS.map(
      ([name, type]) => new Field(name, type, type !== TEXT, new Map(Object.entries(QUANTITIES[name]))),
    );
    const about = {
      format: 'clutterfit-gates',
      format_version: FORMAT_VERSION,
      version: VERSION,
      method: settings.method,
      dn_definition: settings.dnDefinition,
    };
    this.schema = new Schema(
      fields,
      new Map(Object.entries(about).map(([key, value]) => [key, String(value)])),
    );
    this.file = new ArrowFile(path, this.schema);
  }

  write(task: Task, table: GateTable, simulated: boolean): void {
    const { length } = table.status;
    const children = COLUMNS.map(([name, type, column]) => {
      if (name === 'simulated')
        return makeData({
          type: FLAG,
          data: new Uint8Array((length + 7) >> 3).fill(simulated ? 255 : 0),
          length,
        });
      if (name === 'status') return statusText(table.status);
      if (name === 'case' || name === 'file') return repeatedText(task[name], length);
      return numberData(type, column ? table[column] : dnColumn(table, this.settings.dnDefinition));
    });
    this.file.write(
      new RecordBatch(this.schema, makeData({ type: new Struct(this.schema.fields), length, children })),
    );
  }

  finish(): void {
    this.file.finish();
  }
}
