import { viewOf, type ByteSource } from '../byte-source.js';
import { scalarBytes, scalarsOf } from '../scalars.js';
import { sigmetTable, unpackSigmet } from '../sigmet-float.js';
import { ENCODINGS, given, PULSE_HEADER_BYTES } from './packets.js';

const [FLOAT, POWER_AND_PHASE, SIGMET] = [1, 3, 4];

export interface Decoding {
  littleEndian: boolean;
  saturationDbm: number;
  /** `marked` removes the burst phase only from pulses that say it is still there. */
  cohere: 'always' | 'marked' | 'never';
}

function decode(values: ArrayLike<number>, header: DataView, decoding: Decoding, row: Float32Array): void {
  const { littleEndian } = decoding;
  const encoding = header.getInt32(116, littleEndian);
  if (encoding === SIGMET) return unpackSigmet(values, sigmetTable('high-snr'), decoding.saturationDbm, row);
  // Float pulses can carry a stale scale and offset.
  const scale = encoding === FLOAT ? 1 : header.getFloat32(204, littleEndian);
  const offset = encoding === FLOAT ? 0 : header.getFloat32(208, littleEndian);
  if (encoding !== POWER_AND_PHASE) {
    for (let i = 0; i < row.length; i++) row[i] = values[i] * scale + offset;
    return;
  }
  for (let i = 0; i < row.length; i += 2) {
    const amplitude = Math.exp(((values[i] * scale + offset) * Math.LN10) / 20);
    const phase = (values[i + 1] * Math.PI) / 32767;
    row[i] = amplitude * Math.cos(phase);
    row[i + 1] = amplitude * Math.sin(phase);
  }
}

function rotate(row: Float32Array, radians: number): void {
  const [cos, sin] = [Math.cos(radians), Math.sin(radians)];
  for (let at = 0; at < row.length; at += 2) {
    const i = row[at];
    row[at] = i * cos - row[at + 1] * sin;
    row[at + 1] = i * sin + row[at + 1] * cos;
  }
}

const headerBytes = new Uint8Array(PULSE_HEADER_BYTES);
const header = viewOf(headerBytes);

/** Fills `row` with the first gates of one channel of the pulse packet at `offset`. */
export function readPulse(
  source: ByteSource,
  offset: number,
  channel: number,
  decoding: Decoding,
  row: Float32Array,
): void {
  const { littleEndian, cohere } = decoding;
  source.readInto(offset, headerBytes);
  const type = ENCODINGS[header.getInt32(116, littleEndian)] ?? 'f32';
  const burst = Math.max(0, header.getInt32(212, littleEndian));
  const pairBytes = 2 * scalarBytes(type);
  // Computed, because writers leave iq_offset at zero.
  const first =
    offset +
    PULSE_HEADER_BYTES +
    pairBytes * (channel * (header.getInt32(108, littleEndian) + burst) + burst);
  const read = (at: number, into: Float32Array): void =>
    decode(
      scalarsOf(source.peek(at, (into.length / 2) * pairBytes), type, littleEndian),
      header,
      decoding,
      into,
    );
  read(first, row);

  if (cohere === 'never' || (cohere === 'marked' && header.getInt32(128, littleEndian) !== 0)) return;
  const lastBurst = new Float32Array(2);
  if (burst) read(first - pairBytes, lastBurst);
  const statedDeg = given(header.getFloat32(172 + 4 * channel, littleEndian));
  rotate(row, burst ? -Math.atan2(lastBurst[1], lastBurst[0]) : (-statedDeg * Math.PI) / 180);
}
