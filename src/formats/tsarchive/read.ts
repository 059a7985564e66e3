import { InputError } from '../../errors.js';
import type { ByteSource } from '../byte-source.js';
import { findDwells } from '../pulses/dwells.js';
import { coPolarReceiver, receiverNote } from '../pulses/glimpse.js';
import type { PulseLog } from '../pulses/log.js';
import { ONLY_V_NOTE, SZ_NOTE } from '../pulses/notes.js';
import { noSuchChannel, polarisationOf, unmarkedAlternation } from '../pulses/polarisation.js';
import { glimpseStream, readStream, type Reading } from '../pulses/stream-recording.js';
import type { Decode } from '../pulses/stream.js';
import type { Reader, ReadOptions } from '../recording.js';
import { positive } from '../scalars.js';
import { saturationScale, sigmetTable, USUAL_SATURATION_DBM } from '../sigmet-float.js';
import { blockAt, TextBlock } from './blocks.js';
import { layoutOf, TsArchiveStream } from './records.js';

// Vaisala RVP8 and RVP900 time series, which is also NEXRAD Level I.

const [H_ONLY, V_ONLY, ALTERNATING, SIMULTANEOUS] = [0, 1, 2, 3];
const SZ_PHASE_CODES = 2;
const BURST_CHECKS = 32;

type Packing = NonNullable<ReadOptions['packing']>;

/** The range of each set bit of the mask. The resolution is that of the mask, not the gate spacing. */
function maskRangesM(info: TextBlock): number[] {
  const resolutionM = positive(info.number('fRangeMaskRes'));
  const rangesM: number[] = [];
  info.numbers('iRangeMask').forEach((word, k) => {
    for (let bit = 0; bit < 16 && resolutionM; bit++)
      if ((word >> bit) & 1) rangesM.push((16 * k + bit) * resolutionM);
  });
  return rangesM;
}

/** No key names the packing, but a pulse's first pair is its burst, whose magnitude the header states. */
function packingOf(
  source: ByteSource,
  log: PulseLog,
  asked: Packing | undefined,
): { packing: Packing; notes: string[] } {
  const matches = { 'high-snr': 0, legacy: 0 };
  for (let i = 0; i < Math.min(log.length, BURST_CHECKS); i++) {
    const header = blockAt(source, log.offset[i]);
    if (!(header instanceof TextBlock)) continue;
    const burst = source.read(header.end, 4);
    for (const packing of ['high-snr', 'legacy'] as const) {
      const [inPhase, quadrature] = [0, 2].map((at) => sigmetTable(packing)[burst.readUInt16LE(at)]);
      if (Math.abs(Math.hypot(inPhase, quadrature) / header.number('RX[0].fBurstMag') - 1) < 0.01)
        matches[packing]++;
    }
  }
  const packing = asked ?? (matches.legacy > matches['high-snr'] ? 'legacy' : 'high-snr');
  const other = packing === 'legacy' ? 'high-snr' : 'legacy';
  if (matches[other] > matches[packing])
    return { packing, notes: [`The bursts suggest ${other} packing, but ${packing} was asked for.`] };
  if (!asked && !matches[packing])
    return { packing, notes: ['The bursts do not show the packing, so high-snr is assumed. See --packing.'] };
  return { packing, notes: packing === 'legacy' ? ['The samples are in the legacy packing.'] : [] };
}

function interpret(
  stream: TsArchiveStream,
  log: PulseLog,
  info: TextBlock,
  maskM: number[],
  options: ReadOptions,
): Reading {
  const mode = info.number('iPolarization');
  const wanted = options.channel ?? (mode === V_ONLY ? 'v' : 'h');
  const polarisation =
    mode === SIMULTANEOUS && !options.alternating ? 'fixed' : polarisationOf(log, options.alternating);
  if (mode === ALTERNATING && !options.alternating && log.length > 1 && polarisation !== 'alternates')
    throw unmarkedAlternation();
  const switching = polarisation !== 'fixed';
  // A second receiver of a radar that sends only one polarisation holds cross-polar echo.
  const both = switching || (stream.channels === 2 && mode !== H_ONLY && mode !== V_ONLY);
  if (!both && (wanted === 'v') !== (mode === V_ONLY)) throw noSuchChannel(wanted);

  const rangesM = (geometry: number, gates: number): number[] | undefined => {
    const first = layoutOf(geometry).lead - 1;
    return maskM.length >= first + gates ? maskM.slice(first, first + gates) : undefined;
  };
  const grouping = findDwells(
    log,
    { format: 'TsArchive', sent: switching ? wanted : undefined, rangesM },
    options,
  );
  const { notes } = Object.assign(grouping.recording, {
    wavelengthCm: positive(info.number('fWavelengthCM')),
    dopplerSign: -1,
  });
  const { packing, notes: packingNotes } = packingOf(stream.source, log, options.packing);
  notes.push(...packingNotes);
  if (!options.channel && wanted === 'v') notes.push(ONLY_V_NOTE);
  if (info.number('iPhaseModSeq') >= SZ_PHASE_CODES) notes.push(SZ_NOTE);

  const statedDbm = info.number('fSaturationDBM');
  const scale = saturationScale(Number.isFinite(statedDbm) ? statedDbm : USUAL_SATURATION_DBM);
  const decoderOf =
    (receiver: number): Decode =>
    (from, entry, gates, target, at) => {
      const { lead, channels } = layoutOf(from.geometry[entry]);
      const skipped = lead + (channels === 2 ? receiver * (lead + from.gates[entry]) : 0);
      stream.window.unpack(
        packing,
        from.offset[entry] + from.headerBytes[entry] + 4 * skipped,
        2 * gates,
        scale,
        0,
        target,
        at,
      );
    };
  // When H and V take turns, the first receiver follows the transmitter, as a rule.
  const usual = wanted === 'v' && !switching ? 1 : 0;
  const receiver =
    switching && stream.channels === 2
      ? coPolarReceiver(usual, (each) => glimpseStream(stream, grouping, decoderOf(each)))
      : usual;
  if (receiver !== usual) notes.push(receiverNote(wanted, receiver));
  return { grouping, decode: decoderOf(receiver) };
}

export const read: Reader = (source, context) => {
  const info = blockAt(source, 0);
  if (!(info instanceof TextBlock))
    throw new InputError('Its info block, at byte 0, has no end. It is cut short or corrupt: copy it again.');
  const maskM = maskRangesM(info);
  // A pulse's first pair is the burst. So is the second, when the mask starts at range zero.
  const lead = maskM[0] > 0 ? 1 : 2;
  return readStream(
    () => new TsArchiveStream(source, info, lead, context.options),
    context,
    (stream, log) => interpret(stream, log, info, maskM, context.options),
  );
};
