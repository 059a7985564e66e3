import { InputError, UsageError } from '../errors.js';
import { LIGHT_MPS } from '../model/billingsley.js';
import { MIN_POINTS } from '../spectrum/segments.js';
import { readPlane, type Plane } from './arrays/block.js';
import { checkCount, LIMITS } from './limits.js';
import { groupPulses, pulseByPulse } from './pulses/dwells.js';
import { GAP, PulseLog } from './pulses/log.js';
import { noSuchChannel } from './pulses/polarisation.js';
import type { ReadOptions, Reader } from './recording.js';
import { asWritten, evenRanges, positive, scalarBytes, scalarType } from './scalars.js';
import { sigmfFiles, type Meta, type Part } from './sigmf/files.js';

type Capture = Meta['captures'][number];

/** SigMF knows nothing of pulses, so their length comes from the user, our keys, the captures or the PRT. */
function framing(
  meta: Meta,
  prtMs: number | undefined,
  options: ReadOptions,
): { gates: number; note?: string } {
  const stated = options.samplesPerPulse ?? meta.global['clutterfit:samples_per_pulse'];
  if (stated) return { gates: stated };
  const starts = meta.captures.map((capture) => capture['core:sample_start']);
  const step = starts[1] - starts[0];
  const perPrt = ((meta.global['core:sample_rate'] ?? NaN) * (prtMs ?? NaN)) / 1000;
  if (
    starts.length >= MIN_POINTS &&
    starts.every((start, i) => start === starts[0] + i * step) &&
    !(step > perPrt + 0.5)
  ) {
    return { gates: step, note: 'Each capture was taken as one pulse.' };
  }
  const gates = Math.round(perPrt);
  if (Math.abs(perPrt - gates) < 0.01) {
    return {
      gates,
      note: `Sampling was taken as continuous, with ${gates} samples to a pulse. If only receive windows were kept, set --samples-per-pulse.`,
    };
  }
  throw new UsageError(
    'SigMF does not say where pulses start. Set --samples-per-pulse, or a --prt-ms that holds a whole number of samples.',
  );
}

function wavelengthOf(captures: readonly Capture[]): number | undefined {
  const frequencies = [...new Set(captures.flatMap((capture) => positive(capture['core:frequency']) ?? []))];
  if (frequencies.length > 1) {
    throw new InputError(
      `Its captures are at ${frequencies[0]} and ${frequencies[1]} Hz. With frequency hopping the pulses are not coherent: record at one frequency.`,
    );
  }
  return frequencies[0] && asWritten((100 * LIGHT_MPS) / frequencies[0]);
}

function logPulses(
  meta: Meta,
  data: Part,
  sampleBytes: number,
  gates: number,
  prfOf: (capture: Capture) => number,
  prtMs: number,
): PulseLog {
  const { global, captures } = meta;
  const log = new PulseLog(data.source.size);
  const rate = global['core:sample_rate'] ?? NaN;
  const continuous = Math.abs((rate * prtMs) / 1000 - gates) < 0.5;
  const origin = captures[0]['core:sample_start'] >= global['core:offset'] ? global['core:offset'] : 0;
  const fileEnd = Math.min(data.offset + data.bytes - global['core:trailing_bytes'], data.source.size);
  let [headerBytes, lastIndex, lastPulses] = [0, NaN, 0];
  for (const [i, capture] of captures.entries()) {
    headerBytes += capture['core:header_bytes'];
    const samples = (captures[i + 1]?.['core:sample_start'] ?? Infinity) - capture['core:sample_start'];
    if (!(samples > 0))
      throw new InputError(`Capture ${i + 1} does not start after capture ${i}. Put the captures in order.`);
    const index = capture['core:global_index'] ?? NaN;
    const start = data.offset + headerBytes + (capture['core:sample_start'] - origin) * sampleBytes;
    // After lost samples, a continuous recording resumes in the middle of a pulse.
    const late = continuous ? (index - (captures[0]['core:global_index'] ?? NaN)) % gates || 0 : 0;
    const first = start + (late > 0 ? gates - late : 0) * sampleBytes;
    const end = Math.min(start + samples * sampleBytes, fileEnd);
    const pulses = Math.max(0, Math.floor((end - first) / (gates * sampleBytes)));
    checkCount('pulses', log.length + pulses || 1, LIMITS.pulses);
    // Between captures of one pulse each, the stream's own sample count gives the PRT.
    const steppedMs = lastPulses === 1 ? (1000 * (index - lastIndex)) / rate : NaN;
    const joined = lastPulses === 1 || (continuous && index - lastIndex === lastPulses * gates);
    for (let pulse = 0; pulse < pulses; pulse++) {
      log.add({
        offset: first + pulse * gates * sampleBytes,
        counter: log.length,
        azimuthDeg: capture['clutterfit:azimuth_deg'] ?? global['clutterfit:azimuth_deg'] ?? NaN,
        elevationDeg: capture['clutterfit:elevation_deg'] ?? global['clutterfit:elevation_deg'] ?? NaN,
        prtMs: (pulse === 0 && steppedMs) || 1000 / prfOf(capture),
        gates,
        flags:
          pulse === 0 &&
          !joined &&
          capture['clutterfit:azimuth_deg'] === captures[i - 1]?.['clutterfit:azimuth_deg']
            ? GAP
            : 0,
      });
    }
    [lastIndex, lastPulses] = [index, pulses];
    const leftOver = end - first - pulses * gates * sampleBytes;
    if (
      end === fileEnd &&
      (leftOver !== 0 ||
        i + 1 < captures.length ||
        fileEnd < data.offset + data.bytes - global['core:trailing_bytes'])
    ) {
      log.addCut(end - Math.max(leftOver, 0));
      break;
    }
  }
  return log;
}

export const read: Reader = async (source, context) => {
  const { options } = context;
  const { meta, data } = await sigmfFiles(source, context);
  const { global, captures } = meta;
  if (!captures.length) captures.push({ 'core:sample_start': 0, 'core:header_bytes': 0 });
  const [, kind, bits, order] = /^c([fiu])(\d+)(?:_([lb])e)?$/.exec(global['core:datatype']) ?? [];
  const type = scalarType(kind, Number(bits) / 8);
  if (!type)
    throw new InputError(
      `core:datatype is "${global['core:datatype']}", but I/Q needs a complex type such as cf32_le.`,
    );
  const channels = global['core:num_channels'];
  if (options.channel === 'v' && channels < 2) throw noSuchChannel('v');

  const prfOf = (capture: Capture): number =>
    capture['radar:prf'] ?? global['radar:prf'] ?? meta.annotations[0]?.['radar:prf'] ?? NaN;
  const prtMs = options.prtMs ?? positive(1000 / prfOf(captures[0]));
  const { gates, note } = framing(meta, prtMs, options);
  checkCount('samples to a pulse', gates, LIMITS.gates);
  const pairBytes = 2 * scalarBytes(type);
  const log = logPulses(meta, data, pairBytes * channels, gates, prfOf, prtMs ?? NaN);
  const plane: Plane = {
    source: data.source,
    offset: 0,
    type,
    littleEndian: order !== 'b',
    strides: [2 * channels * gates, 2 * channels],
    pairs: true,
  };
  const zero = kind === 'u' ? (2 ** Number(bits) - 1) / 2 : 0;
  const recording = groupPulses(log, {
    format: 'SigMF',
    rangesM: () =>
      evenRanges(
        global['clutterfit:first_gate_m'],
        LIGHT_MPS / (2 * (global['core:sample_rate'] ?? NaN)),
        gates,
      ),
    readPulses: pulseByPulse((pulse, row) => {
      plane.offset = log.offset[pulse] + (options.channel === 'v' ? pairBytes : 0);
      readPlane(plane, { start: [0, 0], pulseAxis: 0, gateAxis: 1, pulses: 1, gates }, row, 0);
      if (zero) for (let i = 0; i < row.length; i++) row[i] -= zero;
    }),
  });
  if (note) recording.notes.push(note);
  if (zero)
    recording.notes.push(
      `Unsigned samples have no stated zero, so ${zero} was taken. An error in that adds to the DC line.`,
    );
  return { ...recording, wavelengthCm: wavelengthOf(captures), dopplerSign: -1 };
};
