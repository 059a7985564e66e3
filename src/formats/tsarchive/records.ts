import { InputError } from '../../errors.js';
import type { ByteSource } from '../byte-source.js';
import { LIMITS } from '../limits.js';
import { BLANK, GAP, SWEEP_START, type PulseLog } from '../pulses/log.js';
import { horizontalFlag } from '../pulses/polarisation.js';
import type { PulseStream } from '../pulses/stream.js';
import type { ReadOptions } from '../recording.js';
import { positive } from '../scalars.js';
import { RecordWindow } from '../simd/host.js';
import { blockAt, nextPulseBlock, TextBlock } from './blocks.js';

/** The keys of a pulse's header that matter. */
// prettier-ignore
export const KEYS = [
  'iNumVecs', 'iNumVecs[0]', 'iNumVecs[1]', 'iVecOffsetPulse2', 'iVIQPerBin', 'iFlags', 'iSeqNum', 'iAz', 'iEl',
  'iPrevPRT', 'iPolarBits', 'iTimeUTC', 'iMSecUTC', 'iNanoUTC', 'uiqOnce.iLong',
];
/** Where each key's first number stands among the values. Its second, if any, follows. */
// prettier-ignore
const [
  PAIRS, FIRST_PAIRS, SECOND_PAIRS, SECOND_OFFSET, CHANNELS, FLAGS, COUNTER, AZIMUTH, ELEVATION,
  PRT, POLARISATION, SECONDS, MILLISECONDS, NANOSECONDS, USER_WORDS,
] = KEYS.map((_, field) => 2 * field);
export const TAGS = ['rvp8PulseHdr', 'rvptsPulseHdr'];

/** Files that were joined repeat the info block, in which these must not change. */
const FIXED_KEYS = [
  'fWavelengthCM',
  'fRangeMaskRes',
  'iRangeMask',
  'iPolarization',
  'fSyClkMHz',
  'fAqClkMHz',
  'fSaturationDBM',
];
const [LOST_BEFORE, BLANKED] = [2, 32];
/** NCAR's mark that the next number counts the burst pairs. */
const BURST_MARK = 9999;
const DEG_PER_STEP = 360 / 65536;
const HEADER_START = Buffer.from('PulseHdr start');
const SPARE_BYTES = 64;

/** A pulse's geometry number holds its channels, and the burst pairs that come before the first gate of each. */
export function layoutOf(geometry: number): { lead: number; channels: number } {
  return { lead: geometry >> 1, channels: (geometry & 1) + 1 };
}

/** Some writers give nanoseconds as well as milliseconds, and one puts them in the milliseconds' place. */
function fractionMs(milliseconds: number, nanoseconds: number): number {
  if (milliseconds > 999) return milliseconds / 1e6;
  const fineMs = nanoseconds / 1e6;
  return Math.abs(fineMs - milliseconds) < 1 || Number.isNaN(milliseconds) ? fineMs || 0 : milliseconds;
}

/** A TsArchive file after its info block: for each pulse a text header, and then its samples. */
export class TsArchiveStream implements PulseStream {
  readonly start: number;
  /** The headers are text, so their length changes as their numbers gain and lose digits. */
  readonly slackBytes = 12;
  readonly otherRecordBytes: number;
  readonly window: RecordWindow;
  /** The fewest channels of any pulse. */
  channels = 2;
  private readonly ticksPerMs: number;
  private usualHeaderBytes = 1024;

  constructor(
    readonly source: ByteSource,
    private readonly info: TextBlock,
    /** The burst pairs of a pulse that does not count them itself. */
    private readonly usualLead: number,
    private readonly options: ReadOptions,
  ) {
    this.start = this.otherRecordBytes = info.end;
    this.window = new RecordWindow(source);
    this.window.setKeys(KEYS, TAGS);
    this.ticksPerMs =
      1000 * (positive(info.number('fSyClkMHz')) ?? positive(info.number('fAqClkMHz')) ?? NaN);
  }

  step(log: PulseLog, offset: number): number {
    const header = this.headerAt(offset);
    if (header instanceof TextBlock) return this.repeatInfo(log, offset, header);
    const { values } = this.window;
    const isHeader = typeof header === 'number';
    if (isHeader && (values[SECOND_PAIRS] > 0 || values[SECOND_OFFSET] > 0)) {
      throw new InputError(
        `The pulse at byte ${offset} holds two pulses for one trigger (hybrid pulse compression), whose layout is not known. Record single pulses.`,
      );
    }
    const end = isHeader ? offset + header + this.sampleBytes() : NaN;
    if (isHeader && end <= this.source.size) {
      this.logPulse(log, offset, header);
      return end;
    }
    const resumed = nextPulseBlock(this.source, offset + 1);
    if ((header === 'cut' || end > 0) && resumed === this.source.size) log.addCut(offset);
    else log.addLostFraming(offset, resumed);
    return resumed;
  }

  pulseNear(aim: number, strideBytes: number): number | undefined {
    const from = Math.ceil(aim - strideBytes / 2);
    const length = Math.min(Math.ceil(strideBytes) + SPARE_BYTES, LIMITS.gates, this.source.size - from);
    if (length <= 0) return undefined;
    const at = this.window.hold(from, length + this.usualHeaderBytes);
    const near = this.window.bytes.subarray(at, at + length);
    const found = near.indexOf(HEADER_START, 'rvpts'.length);
    if (found < 0) return undefined;
    const offset = from + near.lastIndexOf('r'.charCodeAt(0), found);
    const header = this.headerAt(offset);
    return typeof header === 'number' && offset + header + this.sampleBytes() <= this.source.size
      ? offset
      : undefined;
  }

  findings(): string {
    return String(this.channels);
  }

  /** The length of the pulse header here, whose numbers are then in the window's `values`; or what is here instead. */
  private headerAt(offset: number): number | TextBlock | 'cut' | undefined {
    let bytes = this.window.parseHeader(offset, this.usualHeaderBytes, KEYS.length);
    if (!bytes) {
      const block = blockAt(this.source, offset);
      if (!(block instanceof TextBlock) || block.kind === 'Info') return block;
      KEYS.forEach((key, field) =>
        this.window.values.set([...block.numbers(key), NaN, NaN].slice(0, 2), 2 * field),
      );
      bytes = block.end - offset;
    }
    this.usualHeaderBytes = bytes + SPARE_BYTES;
    return bytes;
  }

  private get pairs(): number {
    return this.window.values[PAIRS] || this.window.values[FIRST_PAIRS];
  }

  /** After the header just read; NaN if it gives no sound size. */
  private sampleBytes(): number {
    const { pairs } = this;
    const channels = this.window.values[CHANNELS];
    const sized =
      Number.isInteger(pairs) && pairs >= 1 && pairs <= LIMITS.gates && (channels === 1 || channels === 2);
    return sized ? 4 * pairs * channels : NaN;
  }

  private repeatInfo(log: PulseLog, offset: number, block: TextBlock): number {
    const changed = FIXED_KEYS.find((key) => String(block.numbers(key)) !== String(this.info.numbers(key)));
    if (changed)
      throw new InputError(`${changed} changes in the info block at byte ${offset}. Split the file there.`);
    log.pendingFlags |= SWEEP_START;
    return block.end;
  }

  private logPulse(log: PulseLog, offset: number, headerBytes: number): void {
    const { values } = this.window;
    const marked = values[USER_WORDS] === BURST_MARK ? values[USER_WORDS + 1] : NaN;
    const lead = Number.isInteger(marked) && marked >= 1 ? Math.min(marked, this.pairs) : this.usualLead;
    const gates = Math.max(this.pairs - lead, 0);
    this.channels = Math.min(this.channels, values[CHANNELS]);
    // An info block begins no sweep if the count runs on across it: the recorder only started a new file there.
    if ((values[COUNTER] - log.counter[log.length - 1]) >>> 0 === 1) log.pendingFlags &= ~SWEEP_START;
    log.add({
      offset,
      headerBytes,
      counter: values[COUNTER],
      timeMs: 1000 * values[SECONDS] + fractionMs(values[MILLISECONDS], values[NANOSECONDS]),
      azimuthDeg: values[AZIMUTH] * DEG_PER_STEP,
      elevationDeg: values[ELEVATION] * DEG_PER_STEP,
      prtMs: values[PRT] > 0 ? values[PRT] / this.ticksPerMs : NaN,
      gates,
      flags:
        (values[FLAGS] & LOST_BEFORE ? GAP : 0) |
        (values[FLAGS] & BLANKED || !gates ? BLANK : 0) |
        horizontalFlag(this.options.alternating, values[COUNTER], Boolean(values[POLARISATION])),
      geometry: 2 * lead + values[CHANNELS] - 1,
    });
  }
}
