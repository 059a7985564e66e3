import { InputError } from '../errors.js';
import type { ByteSource } from './byte-source.js';
import { LIMITS } from './limits.js';
import { groupPulses, pulseByPulse } from './pulses/dwells.js';
import { GAP, HORIZONTAL, PulseLog, TRANSIT } from './pulses/log.js';
import { noSuchChannel, polarisationOf, unmarkedAlternation } from './pulses/polarisation.js';
import type { ReadOptions, Reader } from './recording.js';
import { positive, scalarsOf } from './scalars.js';
import { sigmetTable, unpackSigmet, USUAL_SATURATION_DBM } from './sigmet-float.js';
import { blockAt, nextPulseBlock, TextBlock } from './tsarchive/blocks.js';

// Vaisala RVP8 and RVP900 time series, which is also NEXRAD Level I.

const [V_ONLY, ALTERNATING, SIMULTANEOUS] = [1, 2, 3];
const [LOST_BEFORE, BLANKED] = [2, 32];
const DEG_PER_STEP = 360 / 65536;
const BURST_CHECKS = 32;

type Packing = NonNullable<ReadOptions['packing']>;

/** The range of each set bit of the mask. The resolution is that of the mask, not the gate spacing. */
function maskRangesM(info: TextBlock): number[] {
  const resolutionM = positive(info.number('\nfRangeMaskRes='));
  if (!resolutionM) return [];
  const bits = Array.from({ length: 16 }, (_, bit) => bit);
  return info
    .numbers('\niRangeMask=')
    .flatMap((word, k) => bits.filter((bit) => (word >> bit) & 1).map((bit) => (16 * k + bit) * resolutionM));
}

interface Scan {
  /** A pulse's offset is that of its first gate in the chosen channel, and its geometry the pairs before that. */
  log: PulseLog;
  /** For each packing, how many pulses' first pair has the magnitude that their header states. */
  burstMatches: Record<Packing, number>;
  /** The fewest channels of any pulse. */
  channels: number;
}

function tallyBurst(source: ByteSource, header: TextBlock, matches: Scan['burstMatches']): void {
  const stated = header.number('\nRX[0].fBurstMag=');
  const words = scalarsOf(source.peek(header.end, 4), 'u16', true);
  for (const packing of ['high-snr', 'legacy'] as const) {
    const table = sigmetTable(packing);
    if (Math.abs(Math.hypot(table[words[0]], table[words[1]]) / stated - 1) < 0.01) matches[packing]++;
  }
}

function scanPulses(source: ByteSource, info: TextBlock, usualLead: number, secondChannel: boolean): Scan {
  const scan: Scan = {
    log: new PulseLog(source.size),
    burstMatches: { 'high-snr': 0, legacy: 0 },
    channels: 2,
  };
  const { log } = scan;
  const clockOf = (block: TextBlock): number =>
    positive(block.number('\nfSyClkMHz=')) ?? positive(block.number('\nfAqClkMHz=')) ?? NaN;
  const ticksPerMs = 1000 * clockOf(info);
  let sweep = 0;
  for (let offset = info.end; offset < source.size;) {
    const block = blockAt(source, offset);
    if (block instanceof TextBlock && block.kind === 'Info') {
      // Files that were joined repeat the block.
      const changed = [
        '\nfWavelengthCM=',
        '\nfRangeMaskRes=',
        '\niRangeMask=',
        '\niPolarization=',
        '\nfSyClkMHz=',
        '\nfAqClkMHz=',
      ].find((key) => String(block.numbers(key)) !== String(info.numbers(key)));
      if (changed)
        throw new InputError(
          `${changed.slice(1, -1)} changes in the info block at byte ${offset}. Split the file there.`,
        );
      [offset, sweep] = [block.end, sweep + 1];
      continue;
    }
    const header = block instanceof TextBlock ? block : undefined;
    if (header && (header.number('\niNumVecs[1]=') > 0 || header.number('\niVecOffsetPulse2=') > 0)) {
      throw new InputError(
        `The pulse at byte ${offset} holds two pulses for one trigger (hybrid pulse compression), whose layout is not known. Record single pulses.`,
      );
    }
    const pairs = header ? header.number('\niNumVecs=') || header.number('\niNumVecs[0]=') : NaN;
    const channels = header?.number('\niVIQPerBin=') ?? NaN;
    const sized =
      Number.isInteger(pairs) && pairs >= 1 && pairs <= LIMITS.gates && (channels === 1 || channels === 2);
    const end = header && sized ? header.end + 4 * pairs * channels : Infinity;
    if (!header || end > source.size) {
      const resumed = nextPulseBlock(source, offset + 1);
      if ((block === 'cut' || sized) && resumed === source.size) log.addCut(offset);
      else log.addLostFraming(offset, resumed);
      offset = resumed;
      continue;
    }
    if (log.length < BURST_CHECKS) tallyBurst(source, header, scan.burstMatches);
    const marked = header.number('\nuiqOnce.iLong=') === 9999 ? header.numbers('\nuiqOnce.iLong=')[1] : NaN;
    const lead = Number.isInteger(marked) && marked >= 1 ? marked : usualLead;
    const flags = header.number('\niFlags=');
    const unusable = flags & BLANKED || pairs <= lead;
    scan.channels = Math.min(scan.channels, channels);
    log.add({
      offset: header.end + 4 * (lead + (secondChannel && channels === 2 ? pairs : 0)),
      counter: header.number('\niSeqNum='),
      azimuthDeg: header.number('\niAz=') * DEG_PER_STEP,
      elevationDeg: header.number('\niEl=') * DEG_PER_STEP,
      prtMs: (positive(header.number('\niPrevPRT=')) ?? NaN) / ticksPerMs,
      gates: Math.max(pairs - lead, 0),
      flags:
        (flags & LOST_BEFORE ? GAP : 0) |
        (unusable ? TRANSIT : 0) |
        (header.number('\niPolarBits=') ? HORIZONTAL : 0),
      sweep,
      geometry: lead,
    });
    offset = end;
  }
  return scan;
}

export const read: Reader = (source, { options }) => {
  const info = blockAt(source, 0);
  if (!(info instanceof TextBlock))
    throw new InputError('Its info block, at byte 0, has no end. It is cut short or corrupt: copy it again.');
  const mode = info.number('\niPolarization=');
  const wanted = options.channel ?? (mode === V_ONLY ? 'v' : 'h');
  const rangesM = maskRangesM(info);
  // The first pair is the burst. So is the second, when the mask starts at range zero.
  const { log, burstMatches, channels } = scanPulses(source, info, rangesM[0] > 0 ? 1 : 2, wanted === 'v');
  const polarisation = mode === SIMULTANEOUS ? 'fixed' : polarisationOf(log);
  if (mode === ALTERNATING && log.length > 1 && polarisation !== 'alternates') throw unmarkedAlternation();
  const both = polarisation !== 'fixed' || (channels === 2 && mode !== V_ONLY);
  if (!both && (wanted === 'v') !== (mode === V_ONLY)) throw noSuchChannel(wanted);

  // No key names the packing, but the burst's stated magnitude gives it away.
  const packing = options.packing ?? (burstMatches.legacy > burstMatches['high-snr'] ? 'legacy' : 'high-snr');
  const table = sigmetTable(packing);
  const statedDbm = info.number('\nfSaturationDBM=');
  const saturationDbm = Number.isFinite(statedDbm) ? statedDbm : USUAL_SATURATION_DBM;
  const recording = groupPulses(log, {
    format: 'TsArchive',
    sent: polarisation === 'fixed' ? undefined : wanted,
    rangesM: (lead, gates) =>
      rangesM.length >= lead - 1 + gates ? rangesM.slice(lead - 1, lead - 1 + gates) : undefined,
    readPulses: pulseByPulse((pulse, row) => {
      unpackSigmet(
        scalarsOf(source.peek(log.offset[pulse], 2 * row.length), 'u16', true),
        table,
        saturationDbm,
        row,
      );
    }),
  });
  const { notes } = recording;
  const other = packing === 'legacy' ? 'high-snr' : 'legacy';
  if (burstMatches[other] > burstMatches[packing])
    notes.push(`The bursts suggest ${other} packing, but ${packing} was asked for.`);
  else if (!options.packing && !burstMatches[packing])
    notes.push('The bursts do not show the packing, so high-snr is assumed. See --packing.');
  else if (packing === 'legacy') notes.push('The samples are in the legacy packing.');
  if (!options.channel && wanted === 'v') notes.push('It has only a V channel, which is used.');
  if (info.number('\niPhaseModSeq=') >= 2)
    notes.push('It is SZ phase coded: second-trip echo can raise the floor.');
  return { ...recording, wavelengthCm: positive(info.number('\nfWavelengthCM=')), dopplerSign: -1 };
};
