import { median } from '../../statistics/descriptive.js';
import { short } from '../../text.js';
import { turnDeg } from '../angles.js';
import { checkCount, LIMITS } from '../limits.js';
import { GAP, PulseLog } from '../pulses/log.js';
import { horizontalFlag } from '../pulses/polarisation.js';
import { CLOCK_DRIFT } from '../pulses/stamps.js';
import type { ReadOptions } from '../recording.js';
import { asWritten } from '../scalars.js';
import type { Meta, Part } from './files.js';
import { isContinuous, segmentsOf, type Capture, type Framing, type Segment } from './segments.js';

// SigMF stamps only the first sample of each capture. This logs the pulses, and finds which captures join.

export interface Captured {
  log: PulseLog;
  /** By entry, the time worked out from the last capture that has one. */
  startMs: (entry: number) => number;
  notes: string[];
}

/** Captures whose azimuths differ by this much are different beams, between which a pause is no loss. */
const NEW_BEAM_DEG = 0.45;

export function statedPrtMs({ global, annotations }: Meta, capture: Capture): number {
  return 1000 / (capture['radar:prf'] ?? global['radar:prf'] ?? annotations[0]?.['radar:prf'] ?? NaN);
}

/** Whether each segment's time is that of the one before plus its pulses; and their pace, if it is steady but not the PRT. */
function judgeTimes(
  segments: readonly Segment[],
  prtMs: number,
): { isLate: boolean[]; otherPaceMs?: number } {
  const steps = segments.map((segment, i) => ({
    ms: segment.timeMs - segments[i - 1]?.timeMs,
    pulses: segments[i - 1]?.pulses,
  }));
  const known = steps.filter(({ ms, pulses }) => Number.isFinite(ms) && pulses > 0);
  // Some writers repeat the recording's start in every capture.
  if (known.every(({ ms }) => ms === 0)) return { isLate: [] };
  const isWhole = (ms: number, tickMs: number): boolean =>
    Math.abs(ms - tickMs * Math.round(ms / tickMs)) < 0.001;
  const tickMs = [1000, 1].find((tick) => known.every(({ ms }) => isWhole(ms, tick))) ?? 0;
  const paceMs = median(known.map(({ ms, pulses }) => ms / pulses));
  const jitterMs =
    known.length < 5 ? 0 : 1.5 * median(known.map(({ ms, pulses }) => Math.abs(ms - pulses * paceMs)));
  const lateAt = (stepMs: number): boolean[] =>
    steps.map(({ ms, pulses }) => {
      const cutMs = isWhole(pulses * stepMs, tickMs) ? 0 : tickMs;
      return (
        Math.abs(ms - pulses * stepMs) >
        cutMs + Math.max(stepMs / 2, 6 * jitterMs) + (CLOCK_DRIFT / 10) * Math.abs(ms)
      );
    });
  const isLate = lateAt(prtMs || paceMs);
  const isSteady =
    known.length >= 2 && isLate.filter(Boolean).length === known.length && !lateAt(paceMs).includes(true);
  return { isLate, otherPaceMs: isSteady && paceMs > 0 ? asWritten(paceMs) : undefined };
}

export function logCaptures(meta: Meta, data: Part, framing: Framing, options: ReadOptions): Captured {
  const { global } = meta;
  const { gates, sampleBytes, prtMs } = framing;
  const { segments, cutAt } = segmentsOf(meta, data, framing);
  const sampleMs = 1000 / (global['core:sample_rate'] ?? NaN);
  const total = checkCount(
    'pulses',
    segments.reduce((sum, { pulses }) => sum + pulses, 0) || 1,
    LIMITS.pulses,
  );
  // With a capture to each pulse, every pulse has a time, and is judged like those of any other stream.
  const isPulseByPulse = segments.length > 1 && segments.every(({ pulses }) => pulses <= 1);
  const { isLate, otherPaceMs = NaN } = isPulseByPulse ? { isLate: [] } : judgeTimes(segments, prtMs);
  // Captures that come later than their pulses account for may be bursts with pauses between, unless sampling never stops.
  const isRepaced = otherPaceMs < prtMs || isContinuous(meta, framing, otherPaceMs);
  const disagreement = `Its captures' times make the pulses ${short(otherPaceMs, 5)} ms apart, not ${short(prtMs, 5)} ms`;
  const doubt = isRepaced ? '' : ', so a pause was assumed after each. If there is none, set --prt-ms';
  const notes = otherPaceMs ? [`${disagreement}${doubt}.`] : [];

  const log = new PulseLog(total);
  const timesMs = new Float64Array(total);
  const angleOf = (key: 'clutterfit:azimuth_deg' | 'clutterfit:elevation_deg', capture?: Capture): number =>
    capture?.[key] ?? global[key] ?? NaN;
  let last: Segment | undefined;
  for (const [i, segment] of segments.entries()) {
    const { capture, pulses, streamIndex } = segment;
    if (!pulses) continue;
    const ownPrtMs = isRepaced ? otherPaceMs : statedPrtMs(meta, capture);
    const stepMs = isRepaced ? otherPaceMs : (options.prtMs ?? ownPrtMs);
    const indexedMs = (streamIndex - (last?.streamIndex ?? NaN)) * sampleMs;
    const skipsSamples =
      Number.isFinite(streamIndex) && !(Math.abs(indexedMs - (last?.pulses ?? NaN) * stepMs) < stepMs / 2);
    const isNewBeam =
      Math.abs(
        turnDeg(angleOf('clutterfit:azimuth_deg', last?.capture), angleOf('clutterfit:azimuth_deg', capture)),
      ) >= NEW_BEAM_DEG;
    const isGap = last && !isPulseByPulse && !isNewBeam && (skipsSamples || (isLate[i] && !isRepaced));
    // A capture with no time of its own is timed from the one before, by its index if it has one.
    const carriedMs =
      timesMs[log.length - (last?.pulses ?? 1)] + (indexedMs || (last?.pulses ?? NaN) * stepMs);
    const firstMs = segment.timeMs || carriedMs;
    // The count of samples is a better clock than the computer's.
    const stampMs = Number.isFinite(streamIndex * sampleMs) ? streamIndex * sampleMs : segment.timeMs;
    for (let pulse = 0; pulse < pulses; pulse++) {
      timesMs[log.length] = firstMs + (pulse && pulse * stepMs);
      log.add({
        offset: segment.offset + pulse * gates * sampleBytes,
        counter: 0,
        timeMs: isPulseByPulse ? stampMs : NaN,
        azimuthDeg: angleOf('clutterfit:azimuth_deg', capture),
        elevationDeg: angleOf('clutterfit:elevation_deg', capture),
        prtMs: ownPrtMs,
        gates,
        flags: (pulse === 0 && isGap ? GAP : 0) | horizontalFlag(options.alternating, log.length, false),
      });
    }
    last = segment;
  }
  if (cutAt !== undefined) log.addCut(cutAt);
  return { log, startMs: (entry) => timesMs[entry], notes };
}
