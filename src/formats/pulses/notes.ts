import { InputError } from '../../errors.js';
import { count, list, short } from '../../text.js';
import type { PulseLog, Run } from './log.js';
import type { Scan } from './pointing.js';
import { ALTERNATION_NOTE } from './polarisation.js';
import type { EvenRuns, Timing } from './runs.js';
import { prtsDiffer } from './timed-runs.js';

// What a user is told about how pulses became dwells.

export const ONLY_V_NOTE = 'It has only a V channel, which is used.';
export const SZ_NOTE = 'It is SZ phase coded: second-trip echo can raise the floor.';

function namePrts(prtsMs: readonly number[]): string {
  const distinct: number[] = [];
  for (const prtMs of prtsMs) {
    if (prtMs > 0 && distinct.every((other) => prtsDiffer(other, prtMs, 0.01 * prtMs))) distinct.push(prtMs);
  }
  return `${list(
    distinct.map((prtMs) => short(prtMs)),
    4,
  )} ms`;
}

/** The refusal of a file whose PRT is staggered, or may be for all that its pulses show. */
export function staggerError(
  log: PulseLog,
  { clock }: Timing,
  cuts: readonly EvenRuns[],
  hasDwells: boolean,
  statedMs: readonly number[] | undefined,
): InputError | undefined {
  if (statedMs && !(clock && !clock.heldMs && clock.resolutionMs < Math.abs(statedMs[0] - statedMs[1]))) {
    return new InputError(
      `Its header says that the PRT is staggered or dual (${namePrts(statedMs)}), and its pulses do not say which they have. Record with a uniform PRT.`,
    );
  }
  if (hasDwells) return undefined;
  const inHeaders = log.shareOf(({ prtMs }, i) => prtsDiffer(prtMs[i], prtMs[i - 1])) > 0.25;
  const inTimes = cuts.find((cut) => cut.staggerMs)?.staggerMs;
  const prtsMs = inTimes ?? (inHeaders ? [...log.prtMs.subarray(1, Math.min(log.length, 65))] : undefined);
  return (
    prtsMs &&
    new InputError(
      `Its PRT is staggered (${namePrts(prtsMs)}). A spectrum needs evenly spaced pulses: record with a uniform PRT.`,
    )
  );
}

/** `kept` holds the runs that are used, by beam. */
export function notesOf(
  log: PulseLog,
  scan: Scan,
  kept: readonly (readonly Run[])[],
  {
    gaps,
    alternates,
    statedStaggerMs,
  }: { gaps: number; alternates: boolean; statedStaggerMs?: readonly number[] },
): string[] {
  const { beams } = scan;
  const dropped = beams.reduce((rest, beam) => rest - log.pulsesIn(beam), log.pulsesIn(log.whole));
  const broken = kept.filter(
    (runs, i) => runs.length !== 1 || log.pulsesIn(runs[0]) < log.pulsesIn(beams[i]),
  ).length;
  const notes = [
    dropped > 0 &&
      !scan.rotationDegPerS &&
      `Dropped ${count(dropped, 'pulse')} taken in transit or in runs too short for a spectrum.`,
    ...scan.notes,
    gaps > 0 && `Pulses were lost in ${log.isSkimmed(log.whole) ? 'at least ' : ''}${count(gaps, 'place')}.`,
    broken > 0 &&
      `In ${count(broken, 'beam')}, lost pulses or a change of PRT, polarisation or gates broke the series; only unbroken runs are used.`,
    alternates && ALTERNATION_NOTE,
    statedStaggerMs !== undefined &&
      `Its header lists two PRTs (${namePrts(statedStaggerMs)}), but the pulses' times show which are evenly spaced.`,
    log.damaged &&
      beams.length > 1 &&
      "The end of the scan is missing, so its centre may not be the sector's: set centre_azimuth_deg if you know it.",
  ];
  return notes.filter((note) => note !== false);
}
