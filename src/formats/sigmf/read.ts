import { InputError, UsageError } from '../../errors.js';
import { LIGHT_MPS } from '../../model/billingsley.js';
import { MIN_POINTS } from '../../spectrum/segments.js';
import { checkCount, LIMITS } from '../limits.js';
import { findDwells } from '../pulses/dwells.js';
import { alternationHints, glimpseOf, readerOf } from '../pulses/group.js';
import { noSuchChannel } from '../pulses/polarisation.js';
import type { ReadOptions, Reader } from '../recording.js';
import { asWritten, evenRanges, positive, scalarBytes, scalarType } from '../scalars.js';
import { logCaptures, statedPrtMs } from './captures.js';
import { sigmfFiles, type Meta } from './files.js';
import { pulseReader } from './samples.js';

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

export const read: Reader = async (source, context) => {
  const { options } = context;
  const { meta, data, isArchive } = await sigmfFiles(source, context);
  const { global, captures } = meta;
  if (!captures.length) captures.push({ 'core:sample_start': 0, 'core:header_bytes': 0 });
  const [, kind, bits, order] = /^c([fiu])(\d+)(?:_([lb])e)?$/.exec(global['core:datatype']) ?? [];
  const type = scalarType(kind, Number(bits) / 8);
  if (!type)
    throw new InputError(
      `core:datatype is "${global['core:datatype']}", but I/Q needs a complex type such as cf32_le.`,
    );
  const channels = global['core:num_channels'];
  const alternates = options.alternating !== undefined && options.alternating !== 'no';
  if (options.channel === 'v' && channels < 2 && !alternates) throw noSuchChannel('v');

  const prtMs = options.prtMs ?? positive(statedPrtMs(meta, captures[0]));
  const { gates, note } = framing(meta, prtMs, options);
  checkCount('samples to a pulse', gates, LIMITS.gates);
  const pairBytes = 2 * scalarBytes(type);
  const { log, startMs, notes } = logCaptures(
    meta,
    data,
    { sampleBytes: pairBytes * channels, gates, prtMs: prtMs ?? NaN },
    options,
  );
  const rangesM = evenRanges(
    global['clutterfit:first_gate_m'],
    LIGHT_MPS / (2 * (global['core:sample_rate'] ?? NaN)),
    gates,
  );
  const grouping = findDwells(
    log,
    { format: 'SigMF', sent: options.channel ?? 'h', startMs, rangesM: () => rangesM },
    options,
  );

  const zero = kind === 'u' ? (2 ** Number(bits) - 1) / 2 : 0;
  const channel = options.channel === 'v' && channels > 1 ? 1 : 0;
  const readDwell = readerOf(
    grouping,
    pulseReader(data.source, log, { type, littleEndian: order !== 'b', channels, zero }, channel),
  );
  if (note) notes.push(note);
  if (zero)
    notes.push(
      `Unsigned samples have no stated zero, so ${zero} was taken. An error in that adds to the DC line.`,
    );
  notes.push(...alternationHints(grouping, options, () => glimpseOf(grouping, readDwell)));
  grouping.recording.notes.push(...notes);
  return {
    ...grouping.recording,
    read: readDwell,
    wavelengthCm: wavelengthOf(captures),
    dopplerSign: -1,
    unheeded: isArchive ? [] : ['variable'],
  };
};
