import { memo } from '../../memo.js';
import { HORIZONTAL } from '../pulses/log.js';
import { rotate } from '../pulses/burst.js';
import type { Decode } from '../pulses/stream.js';
import { scalarsOf } from '../scalars.js';
import { saturationScale, sigmetTable } from '../sigmet-float.js';
import { AT, ENCODINGS, pairBytes, PULSE_HEADER_BYTES, type IwrfStream } from './packets.js';

const [FLOAT, SCALED_16, POWER_AND_PHASE, SIGMET] = [1, 2, 3, 4];

export interface Decoding {
  receiver: number;
  /** Whether the two receivers change places on the pulses that are not marked H. */
  swapped: boolean;
  saturationDbm: number;
  /** `marked` removes the burst phase only from pulses that say it is still there. */
  cohere: 'always' | 'marked' | 'never';
}

/** The cosine or sine of each 16-bit phase, from −32768 up. */
const phaseTable = memo((part: 'cos' | 'sin') =>
  Float64Array.from({ length: 65536 }, (_, i) => Math[part](((i - 32768) * Math.PI) / 32767)),
);

/** Every encoding in plain TypeScript. The kernel does the same for the usual ones, faster. */
export function decodeValues(
  encoding: number,
  values: ArrayLike<number>,
  scale: number,
  offset: number,
  row: Float32Array,
): void {
  if (encoding === SIGMET) {
    const table = sigmetTable('high-snr');
    for (let i = 0; i < row.length; i++) row[i] = scale * table[values[i]];
  } else if (encoding === POWER_AND_PHASE) {
    const [cos, sin] = [phaseTable('cos'), phaseTable('sin')];
    for (let i = 0; i < row.length; i += 2) {
      const amplitude = Math.exp(((values[i] * scale + offset) * Math.LN10) / 20);
      row[i] = amplitude * cos[values[i + 1] + 32768];
      row[i + 1] = amplitude * sin[values[i + 1] + 32768];
    }
  } else {
    for (let i = 0; i < row.length; i++) row[i] = values[i] * scale + offset;
  }
}

export function decoderOf(
  stream: IwrfStream,
  { receiver, swapped, saturationDbm, cohere }: Decoding,
): Decode {
  const { window, littleEndian } = stream;
  const sigmetScale = saturationScale(saturationDbm);
  const burstPair = new Float32Array(2);
  const decode = (
    encoding: number,
    from: number,
    count: number,
    scale: number,
    shift: number,
    target: Float32Array,
    at: number,
  ): void => {
    if (littleEndian && encoding === FLOAT) return window.copyFloats(from, count, target, at);
    if (littleEndian && (encoding === SCALED_16 || encoding === SIGMET))
      return window.unpack(
        encoding === SIGMET ? 'high-snr' : 'scaled',
        from,
        count,
        scale,
        shift,
        target,
        at,
      );
    const bytes = (count / 2) * pairBytes(encoding);
    const place = window.hold(from, bytes);
    const aligned = new Uint8Array(window.bytes.subarray(place, place + bytes));
    decodeValues(
      encoding,
      scalarsOf(aligned, ENCODINGS[encoding] ?? 'f32', littleEndian),
      scale,
      shift,
      target.subarray(at, at + count),
    );
  };

  return (log, entry, gates, target, at) => {
    const offset = log.offset[entry];
    const header = window.hold(offset, PULSE_HEADER_BYTES);
    const channel = swapped && !(log.flags[entry] & HORIZONTAL) ? 1 - receiver : receiver;
    const encoding = stream.integer(header + AT.encoding);
    const burst = Math.max(0, stream.integer(header + AT.burstGates));
    // Float and SIGMET pulses can carry a stale scale and offset.
    const isScaled = encoding !== FLOAT && encoding !== SIGMET;
    const scale = isScaled ? stream.float(header + AT.scale) : encoding === SIGMET ? sigmetScale : 1;
    const shift = isScaled ? stream.float(header + AT.offset) : 0;
    const turns = cohere === 'always' || (cohere === 'marked' && stream.integer(header + AT.cohered) === 0);
    let burstRadians = (stream.float(header + AT.burstPhase + 4 * channel) * Math.PI) / 180;
    // Computed, because writers leave iq_offset at zero.
    const first =
      offset + PULSE_HEADER_BYTES + pairBytes(encoding) * (channel * (log.gates[entry] + burst) + burst);
    if (turns && burst) {
      decode(encoding, first - pairBytes(encoding), 2, scale, shift, burstPair, 0);
      burstRadians = Math.atan2(burstPair[1], burstPair[0]);
    }
    decode(encoding, first, 2 * gates, scale, shift, target, at);
    if (turns) rotate(target.subarray(at, at + 2 * gates), -burstRadians);
  };
}
