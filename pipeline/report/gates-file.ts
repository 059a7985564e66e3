import {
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
import type { Column, GateColumn, GateTable } from '../../src/fitting/gate-table.js';
import { STATUSES } from '../../src/fitting/status.js';
import { ArrowFile } from '../../src/formats/arrow-file.js';
import { dnFromR } from '../../src/model/dc.js';
import type { Settings, Task } from '../campaign.js';
import { FORMAT_VERSION, VERSION } from '../version.js';
import { QUANTITIES, type QuantityName } from './quantities.js';

const [WHOLE, DOUBLE, SINGLE, TEXT] = [new Int32(), new Float64(), new Float32(), new Utf8()];

// prettier-ignore
const COLUMNS: [QuantityName, DataType, GateColumn?][] = [
  ['case', TEXT], ['file', TEXT], ['beam', WHOLE, 'beam'], ['gate', WHOLE, 'gate'],
  ['azimuth', DOUBLE, 'azimuthDeg'], ['range', DOUBLE, 'rangeKm'], ['status', TEXT],
  ['a', SINGLE, 'a'], ['b', SINGLE, 'b'], ['c', SINGLE, 'c'], ['d', SINGLE, 'd'], ['d_n', SINGLE], ['f', SINGLE, 'f'],
  ['R', SINGLE, 'R'], ['S', SINGLE, 'S'], ['P0', SINGLE, 'P0'], ['v0', SINGLE, 'v0'],
  ['power_db', SINGLE, 'powerDb'], ['zero_bin_db', SINGLE, 'zeroBinDb'], ['peak_db', SINGLE, 'peakDb'],
  ['floor_db', SINGLE, 'floorDb'], ['b_error', SINGLE, 'bError'], ['f_error', SINGLE, 'fError'],
  ['misfit_sigma', SINGLE, 'misfitSigma'], ['asymmetry_sigma', SINGLE, 'asymmetrySigma'], ['line_db', SINGLE, 'lineDb'],
  ['clamped', WHOLE, 'clamped'], ['dwell', WHOLE, 'dwell'], ['points', WHOLE, 'points'], ['nyquist_mps', DOUBLE, 'nyquistMps'],
];

/** A value that a gate does not have is null. */
function numberData(type: DataType, values: Column): Data {
  const nullBitmap = new Uint8Array((values.length + 7) >> 3);
  let nullCount = 0;
  for (let i = 0; i < values.length; i++) {
    if (Number.isFinite(values[i])) nullBitmap[i >> 3] |= 1 << (i & 7);
    else nullCount++;
  }
  const data = type === WHOLE && !(values instanceof Int32Array) ? new Int32Array(values) : values;
  return makeData({ type: type as Float64, data, length: values.length, nullCount, nullBitmap });
}

/** `codes` picks each row's text. */
function textData(texts: readonly string[], codes: Uint8Array): Data {
  const bytes = texts.map((text) => Buffer.from(text));
  const valueOffsets = new Int32Array(codes.length + 1);
  for (let i = 0; i < codes.length; i++) valueOffsets[i + 1] = valueOffsets[i] + bytes[codes[i]].length;
  const data = Buffer.alloc(valueOffsets[codes.length]);
  if (texts.length === 1) data.fill(texts[0]);
  else {
    for (let i = 0; i < codes.length; i++) {
      const text = bytes[codes[i]];
      for (let k = 0; k < text.length; k++) data[valueOffsets[i] + k] = text[k];
    }
  }
  return makeData({ type: TEXT, data, valueOffsets, length: codes.length });
}

/** gates.arrow, written a recording at a time. */
export class GatesFile {
  private readonly schema: Schema;
  private readonly file: ArrowFile;

  constructor(
    path: string,
    private readonly settings: Settings,
    simulated: boolean,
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
      simulated,
    };
    this.schema = new Schema(
      fields,
      new Map(Object.entries(about).map(([key, value]) => [key, String(value)])),
    );
    this.file = new ArrowFile(path, this.schema);
  }

  write(task: Task, table: GateTable): void {
    const { length } = table.status;
    const dn = table.R.slice();
    for (let i = 0; i < length; i++) {
      if (dn[i] >= 0)
        dn[i] = dnFromR(dn[i], this.settings.dnDefinition, {
          points: table.points[i],
          nyquistMps: table.nyquistMps[i],
        });
    }
    const children = COLUMNS.map(([name, type, column]) => {
      if (name === 'status') return textData(STATUSES, table.status);
      if (name === 'case' || name === 'file') return textData([task[name]], new Uint8Array(length));
      return numberData(type, column ? table[column] : dn);
    });
    this.file.write(
      new RecordBatch(this.schema, makeData({ type: new Struct(this.schema.fields), length, children })),
    );
  }

  finish(): void {
    this.file.finish();
  }
}
