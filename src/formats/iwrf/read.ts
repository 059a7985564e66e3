import { InputError } from '../../errors.js';
import { channelOf } from './channels.js';
import type { Metadata } from './metadata.js';
import { IwrfStream } from './packets.js';
import { decoderOf, type Decoding } from './samples.js';
import { findDwells } from '../pulses/dwells.js';
import { coheringNotes, COHERED_NOTE, needsCohering } from '../pulses/burst.js';
import { coPolarReceiver, receiverNote, type Glimpse } from '../pulses/glimpse.js';
import type { PulseLog } from '../pulses/log.js';
import { ONLY_V_NOTE, SZ_NOTE } from '../pulses/notes.js';
import { glimpseStream, readStream, type Reading } from '../pulses/stream-recording.js';
import type { Reader, ReadOptions } from '../recording.js';
import { asWritten, evenRanges, positive } from '../scalars.js';
import { USUAL_SATURATION_DBM } from '../sigmet-float.js';

// The time series of NCAR, CSU-CHILL and LROSE.

const [RANDOM_PHASE, SZ_PHASE] = [2, 3];
const FIXED_PRF = 1;

function wavelengthOf(metadata: Metadata): number | undefined {
  const [first, ...later] = metadata.valuesOf('wavelengthCm', 'calibrationWavelengthCm', 'rvpWavelengthCm');
  const other = later.find((value) => Math.abs(value / first - 1) > 1e-4);
  if (other) {
    throw new InputError(
      `Its wavelength changes from ${asWritten(first)} to ${asWritten(other)} cm. With frequency hopping the pulses are not coherent: record at one frequency.`,
    );
  }
  return positive(first) && asWritten(first);
}

/** The two PRTs of ts_processing, if it says that both are in use. */
function staggerOf(metadata: Metadata): number[] | undefined {
  const prtsMs = (['prtUs', 'secondPrtUs'] as const).map((name) => metadata.valuesOf(name)[0] / 1000);
  return metadata.valuesOf('prfMode').some((mode) => mode > FIXED_PRF) && Math.abs(prtsMs[0] - prtsMs[1]) > 0
    ? prtsMs
    : undefined;
}

function interpret(stream: IwrfStream, log: PulseLog, options: ReadOptions): Reading {
  const { anyMetadata: metadata, geometries } = stream;
  const receivers = geometries.reduce((least, geometry) => Math.min(least, geometry.channels), 4);
  const channel = channelOf(log, metadata, receivers, options);
  const rangesM = (geometry: number, gates: number): number[] | undefined => {
    const { firstRangeM, spacingM, since } = geometries[geometry];
    return evenRanges(
      firstRangeM || (metadata.at('firstRangeM', since) ?? 0),
      spacingM || (metadata.at('spacingM', since) ?? 0),
      gates,
    );
  };
  const statedStaggerMs = stream.prtInPulses ? undefined : staggerOf(metadata);
  const grouping = findDwells(
    log,
    { format: 'IWRF', sent: channel.together ? undefined : channel.wanted, statedStaggerMs, rangesM },
    options,
  );
  const { notes } = Object.assign(grouping.recording, {
    wavelengthCm: wavelengthOf(metadata),
    dopplerSign: -1,
  });
  if (!options.channel && channel.wanted === 'v') notes.push(ONLY_V_NOTE);
  if (stream.otherRadars) notes.push("It mixes several radars; only the first pulse's is used.");

  const saturationDbm = metadata.valuesOf('saturationDbm')[0] ?? USUAL_SATURATION_DBM;
  const decoding: Decoding = {
    receiver: channel.receiver,
    swapped: channel.swapped,
    saturationDbm,
    cohere: 'never',
  };
  const glimpse = (change: Partial<Decoding>): Glimpse | undefined =>
    glimpseStream(stream, grouping, decoderOf(stream, { ...decoding, ...change }));
  if (channel.doubtful)
    decoding.receiver = coPolarReceiver(channel.receiver, (receiver) => glimpse({ receiver }));
  if (decoding.receiver !== channel.receiver) notes.push(receiverNote(channel.wanted, decoding.receiver));

  const [phaseMode] = metadata.valuesOf('phaseMode', 'transmitterPhaseMode');
  const coded = stream.uncohered && (phaseMode === RANDOM_PHASE || phaseMode === SZ_PHASE);
  if (options.cohere === 'yes') {
    decoding.cohere = 'always';
    notes.push(COHERED_NOTE);
  } else if (!options.cohere) {
    const way = coded ? 'marked' : 'always';
    const cohered = needsCohering(coded, (removed) => glimpse({ cohere: removed ? way : 'never' }));
    if (cohered) decoding.cohere = way;
    notes.push(...coheringNotes(coded, cohered));
  }
  if (phaseMode === SZ_PHASE) notes.push(SZ_NOTE);
  return { grouping, decode: decoderOf(stream, decoding) };
}

export const read: Reader = (source, context) =>
  readStream(
    () => new IwrfStream(source, context.options),
    context,
    (stream, log) => interpret(stream, log, context.options),
  );
