import { short } from '../../text.js';
import { asWritten } from '../scalars.js';
import { LEAST_ERROR_MS } from './clock.js';
import type { PulseLog, Run } from './log.js';
import type { Timing } from './runs.js';
import { CLOCK_DRIFT } from './stamps.js';
import { prtsDiffer, type EvenRun } from './timed-runs.js';

// The PRT of each even run: the header's where the times bear it out, since it has more digits, and otherwise the times'.

interface Stated {
  meanMs: number;
  leastMs: number;
  mostMs: number;
}

interface Measured {
  prtMs: number;
  errorMs: number;
}

function statedPrt(log: PulseLog, { start, end }: Run): Stated {
  let sumMs = 0;
  let known = 0;
  let leastMs = Infinity;
  let mostMs = 0;
  // The first pulse's PRT is the time since the run before, and is used only if there is no other.
  for (let i = Math.min(start + 1, end - 1); i < end; i++) {
    const prtMs = log.prtMs[i];
    if (!Number.isFinite(prtMs)) continue;
    const pulses = i > start ? log.stepTo(i) : 1;
    sumMs += pulses * prtMs;
    known += pulses;
    leastMs = Math.min(leastMs, prtMs);
    mostMs = Math.max(mostMs, prtMs);
  }
  return { meanMs: asWritten(sumMs / known), leastMs, mostMs };
}

/** The mean over some runs. Their errors are independent, so among many they cannot all be at their worst. */
function measure(runs: readonly EvenRun[], stampErrorMs: number): Measured {
  const spans = runs.flatMap((run) => run.timed ?? []);
  const pulses = spans.reduce((sum, span) => sum + span.pulses, 0);
  return {
    prtMs: spans.reduce((sum, span) => sum + span.ms, 0) / pulses,
    errorMs: (stampErrorMs * Math.min(spans.length, 2 * Math.sqrt(spans.length))) / pulses,
  };
}

/** With no more digits than are known, so that 0.8 ms is not given as 0.7999998. */
function rounded({ prtMs, errorMs }: Measured): number {
  const candidates = [1, 2, 3, 4, 5, 6].map((digits) => Number(prtMs.toPrecision(digits)));
  return (
    candidates.find((value) => Math.abs(value - prtMs) <= Math.min(errorMs, 1e-3 * prtMs)) ?? asWritten(prtMs)
  );
}

/** Only the first `listed` runs can earn a note; the rest are fragments. */
export function prtsOf(
  log: PulseLog,
  runs: readonly EvenRun[],
  listed: number,
  timing: Timing,
): { prtsMs: (number | undefined)[]; notes: string[] } {
  const stampErrorMs = timing.clock?.errorMs ?? LEAST_ERROR_MS;
  // Stamps that never slip may still have been cut to their tick, if the runs are too short to show it.
  const unseenTickMs = timing.clock?.resolutionMs === 0 ? timing.clock.tickMs : 0;
  const stated = runs.map((run) => statedPrt(log, run));
  const pools = new Map<string, Measured>();
  const poolFor = (i: number): Measured => {
    const key = short(stated[i].meanMs, 3);
    const pool =
      pools.get(key) ??
      measure(
        runs.filter((_, other) => short(stated[other].meanMs, 3) === key),
        stampErrorMs,
      );
    pools.set(key, pool);
    return pool;
  };
  const notes = new Map<string, string>();
  const note = (kind: string, text: string): void => void notes.set(kind, notes.get(kind) ?? text);
  let lastMs = NaN;

  const prtsMs = runs.map((run, i) => {
    const { meanMs, leastMs, mostMs } = stated[i];
    let measured = measure([run], stampErrorMs);
    // A short run with rough stamps is timed together with the others whose headers state the same PRT.
    if (
      !(measured.errorMs < 1e-3 * measured.prtMs) &&
      !(Math.abs(poolFor(i).prtMs - measured.prtMs) > measured.errorMs)
    )
      measured = poolFor(i);
    if (!(measured.prtMs > 0)) return meanMs || undefined;

    const marginMs = measured.errorMs + unseenTickMs / log.pulsesIn(run) + CLOCK_DRIFT * meanMs;
    const agrees = Math.abs(measured.prtMs - meanMs) <= marginMs;
    const wavers = prtsDiffer(leastMs, mostMs) && leastMs < mostMs;
    if (agrees && !(wavers && measured.errorMs < 1e-3 * meanMs)) return meanMs;
    // Runs at one PRT should not differ in the last digit.
    if (!(Math.abs(measured.prtMs - lastMs) <= measured.errorMs)) lastMs = rounded(measured);
    if (i >= listed) return lastMs;
    const used = `the pulses' times are ${short(lastMs, 5)} ms apart. The times are believed.`;
    if (wavers)
      note(
        'wavers',
        `The PRT in its headers varies from ${short(leastMs)} to ${short(mostMs)} ms, but ${used}`,
      );
    else if (meanMs) note('wrong', `Its header gives a PRT of ${short(meanMs, 5)} ms, but ${used}`);
    else note('unset', `Its header gives no PRT, but ${used}`);
    return lastMs;
  });
  return { prtsMs, notes: [...notes.values()] };
}
