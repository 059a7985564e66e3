import { viewOf, type ByteSource } from '../byte-source.js';
import { LIMITS } from '../limits.js';
import { HORIZONTAL, PulseLog, TRANSIT } from '../pulses/log.js';
import { scalarBytes, type ScalarType } from '../scalars.js';

export const PULSE_HEADER_BYTES = 256;
const COMMON_BYTES = 56;
const MAX_PACKET_BYTES = 10_000_000;
const FIRST_ID = 0x77770000;
const PULSE = 0x0c;
const SWEEP_START = 4;

export const ENCODINGS: Record<number, ScalarType | undefined> = {
  1: 'f32',
  2: 'i16',
  3: 'i16',
  4: 'u16',
  5: 'i32',
};

type Field = [name: keyof Metadata, offset: number, kind: 'float' | 'integer'];

/** The fields that matter, by packet id. */
// prettier-ignore
const FIELDS: Record<number, Field[] | undefined> = {
  0x02: [['wavelengthCm', 80, 'float']],
  0x05: [['mode', 56, 'integer'], ['phaseMode', 60, 'integer'], ['firstRangeM', 92, 'float'], ['spacingM', 96, 'float']],
  0x08: [['calibrationWavelengthCm', 56, 'float']],
  0x0b: [['mode', 64, 'integer'], ['phaseMode', 72, 'integer']],
  0x70: [['rvpWavelengthCm', 196, 'float'], ['saturationDbm', 200, 'float']],
};

/** Each value that a field took, in order, without the unset ones. */
export type Metadata = Partial<
  Record<
    | 'wavelengthCm'
    | 'calibrationWavelengthCm'
    | 'rvpWavelengthCm'
    | 'mode'
    | 'phaseMode'
    | 'firstRangeM'
    | 'spacingM'
    | 'saturationDbm',
    number[]
  >
>;

export interface Scan {
  littleEndian: boolean;
  log: PulseLog;
  metadata: Metadata;
  /** By a pulse's geometry number. Zero stands for "not given". */
  geometries: { firstRangeM: number; spacingM: number; channels: number }[];
  otherRadars: boolean;
  /** Whether any pulse says that its transmit phase is still in the samples. */
  uncohered: boolean;
}

export function given(value: number): number {
  return Math.abs(value + 9999) < 0.01 ? NaN : value;
}

/** A packet's length; 0 if these bytes do not start one. */
function packetLength(view: DataView, littleEndian: boolean): number {
  if (view.byteLength < 8 || view.getUint32(0, littleEndian) >>> 12 !== FIRST_ID >>> 12) return 0;
  const length = view.getInt32(4, littleEndian);
  return length >= COMMON_BYTES && length <= MAX_PACKET_BYTES ? length : 0;
}

/** The next packet that is followed by another, or by the end of the file. */
function resynchronise(source: ByteSource, from: number, littleEndian: boolean): number {
  const lengthAt = (offset: number): number => packetLength(viewOf(source.peek(offset, 8)), littleEndian);
  const lead = littleEndian ? 2 : 0;
  const found = source.find(Buffer.from('ww'), from + lead, (place) => {
    const end = place - lead + lengthAt(place - lead);
    return end > place && (end === source.size || lengthAt(end) > 0);
  });
  return found === source.size ? found : found - lead;
}

function pulseFault(view: DataView, length: number, littleEndian: boolean): string | undefined {
  if (length < PULSE_HEADER_BYTES) return `only ${length} bytes`;
  const gates = view.getInt32(108, littleEndian);
  const channels = view.getInt32(112, littleEndian);
  const encoding = view.getInt32(116, littleEndian);
  const burst = Math.max(0, view.getInt32(212, littleEndian));
  const type = ENCODINGS[encoding];
  if (!type) return `the unknown sample encoding ${encoding}`;
  const needed = PULSE_HEADER_BYTES + 2 * scalarBytes(type) * channels * (gates + burst);
  const fits = gates >= 1 && gates <= LIMITS.gates && channels >= 1 && channels <= 4 && needed <= length;
  return fits ? undefined : `${gates} gates in ${channels} channels, which do not fit its ${length} bytes`;
}

function readMetadata(
  metadata: Metadata,
  fields: Field[],
  view: DataView,
  length: number,
  littleEndian: boolean,
): void {
  for (const [name, offset, kind] of fields.filter((field) => field[1] + 4 <= length)) {
    const value = given(
      kind === 'float' ? view.getFloat32(offset, littleEndian) : view.getInt32(offset, littleEndian),
    );
    const isSet =
      Number.isFinite(value) && (value !== 0 || name === 'saturationDbm' || name === 'firstRangeM');
    if (isSet && metadata[name]?.at(-1) !== value) (metadata[name] ??= []).push(value);
  }
}

/** Walks the packets, reading their headers and no samples. */
export function scanPackets(source: ByteSource): Scan {
  const littleEndian = source.peek(0, 4).toString('latin1', 2, 4) === 'ww';
  const scan: Scan = {
    littleEndian,
    log: new PulseLog(source.size),
    metadata: {},
    geometries: [],
    otherRadars: false,
    uncohered: false,
  };
  const { log, geometries } = scan;
  const byRadar = new Map<number, Metadata>();
  const header = new Uint8Array(PULSE_HEADER_BYTES);
  const view = viewOf(header);
  const float = (at: number): number => given(view.getFloat32(at, littleEndian));
  const integer = (at: number): number => view.getInt32(at, littleEndian);
  let [radar, sweep, sweepNumber] = [NaN, 0, NaN];

  for (let offset = 0; offset < source.size;) {
    const left = source.size - offset;
    source.readInto(offset, left < header.length ? header.fill(0).subarray(0, left) : header);
    const length = left < 8 ? COMMON_BYTES : packetLength(view, littleEndian);
    if (!length || length > left) {
      const resumed = resynchronise(source, offset + 1, littleEndian);
      if (length && resumed === source.size) log.addCut(offset);
      else log.addLostFraming(offset, resumed);
      offset = resumed;
      continue;
    }
    const id = integer(0) - FIRST_ID;
    const fields = FIELDS[id];
    const fault = id === PULSE && pulseFault(view, length, littleEndian);
    if (fields) {
      const metadata = byRadar.get(integer(20)) ?? {};
      readMetadata(metadata, fields, view, length, littleEndian);
      byRadar.set(integer(20), metadata);
    } else if (fault) {
      log.addDamage(`The pulse at byte ${offset} has ${fault}.`);
    } else if (id === PULSE && log.length && integer(20) !== radar) {
      scan.otherRadars = true;
    } else if (id === PULSE) {
      radar = integer(20);
      const firstRangeM = float(216) || (byRadar.get(radar)?.firstRangeM?.at(-1) ?? 0);
      const spacingM = float(220) || (byRadar.get(radar)?.spacingM?.at(-1) ?? 0);
      const last = geometries.at(-1);
      const channels = integer(112);
      // Pulses can come before any metadata; what it then says holds for them too.
      if (last && !last.spacingM) Object.assign(last, { firstRangeM, spacingM });
      if (last?.firstRangeM !== firstRangeM || last.spacingM !== spacingM || last.channels !== channels) {
        geometries.push({ firstRangeM, spacingM, channels });
      }
      if (integer(76) !== sweepNumber || (integer(224) > 0 && integer(224) & SWEEP_START)) sweep++;
      sweepNumber = integer(76);
      scan.uncohered ||= integer(128) === 0;
      log.add({
        offset,
        counter: view.getUint32(littleEndian ? 56 : 60, littleEndian),
        azimuthDeg: float(92),
        elevationDeg: float(88),
        prtMs: float(96) > 0 ? 1000 * float(96) : NaN,
        gates: integer(108),
        flags: (integer(120) ? HORIZONTAL : 0) | (integer(124) === 1 ? TRANSIT : 0),
        sweep,
        geometry: geometries.length - 1,
      });
    }
    offset += length;
  }
  scan.metadata = byRadar.get(radar) ?? [...byRadar.values()][0] ?? {};
  return scan;
}
