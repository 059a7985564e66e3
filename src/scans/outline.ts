import { max, min } from 'd3-array';
import type { Dwell, Ends, Recording } from '../formats/recording.js';
import { median } from '../statistics/descriptive.js';

export type Pointing = Pick<Dwell, 'beam' | 'sweep' | 'azimuthDeg' | 'elevationDeg'>;

/** When a file's pulses were sent. Without a clock, the radar's pulse counter times them from an unknown moment. */
export interface Span {
  by: 'clock' | 'counter';
  startMs: number;
  endMs: number;
}

/** Enough of one file to tell whether another continues its scan. It is plain JSON, so that it can be stored. */
export interface Outline {
  format: string;
  wavelengthCm?: number;
  /** One for each beam, in the order recorded. */
  beams: Pointing[];
  /** The median number of pulses in a dwell. */
  usualPulses: number;
  ends: Ends;
  /** Absent if the file has neither clock nor counter, or if the antenna was rotating. */
  span?: Span;
  rotating: boolean;
}

/** The time from a dwell's first pulse to its last; 0 if the PRT is unknown. */
export function durationMs({ pulses, prtMs = 0, pulseStep = 1 }: Dwell): number {
  return Math.max(pulses - 1, 0) * prtMs * pulseStep;
}

/** The UTC times of the first and last pulse of some dwells. It is empty if none has a time. */
export function timeOf(dwells: readonly Dwell[]): { startMs?: number; endMs?: number } {
  const startMs = min(dwells, (dwell) => dwell.startMs);
  const endMs = max(dwells, (dwell) => (dwell.startMs ?? NaN) + durationMs(dwell));
  return startMs === undefined ? {} : { startMs, endMs };
}

/** A format that stores whole dwells begins with its first and ends with its last. */
export function endsOf({ ends, dwells }: Recording): Ends {
  const [first, last] = [dwells[0], dwells[dwells.length - 1]].map((dwell) =>
    dwell.lost ? undefined : dwell,
  );
  return ends ?? { first, last };
}

/** A recording's dwells, with the fragments at its two ends that are too short to be dwells. */
export function runsOf(recording: Recording): Dwell[] {
  const { first, last } = endsOf(recording);
  const before = first && !recording.dwells.includes(first) ? [first] : [];
  const after = last && last !== first && !recording.dwells.includes(last) ? [last] : [];
  return [...before, ...recording.dwells, ...after];
}

function spanOf(runs: readonly Dwell[]): Span | undefined {
  const counted = runs.map((run) => ({ ...run, startMs: (run.counter ?? NaN) * (run.prtMs ?? NaN) }));
  for (const [by, timed] of [['clock', runs] as const, ['counter', counted] as const]) {
    const { startMs, endMs } = timeOf(timed);
    if (startMs !== undefined && endMs !== undefined) return { by, startMs, endMs };
  }
  return undefined;
}

/** `prtMs` is the user's, for a file that does not hold its own. */
export function outlineOf(recording: Recording, prtMs?: number): Outline {
  const brief = (run: Dwell): Dwell => ({
    ...run,
    prtMs: run.prtMs ?? prtMs,
    rangesM: run.rangesM?.slice(0, 2),
  });
  const runs = runsOf(recording).map(brief);
  const { first, last, clockErrorMs } = endsOf(recording);
  const pointings = runs.map(({ beam, sweep, azimuthDeg, elevationDeg }) => ({
    beam,
    sweep,
    azimuthDeg,
    elevationDeg,
  }));
  const rotating = Boolean(recording.rotationDegPerS);
  return {
    format: recording.format,
    wavelengthCm: recording.wavelengthCm,
    beams: [...new Map(pointings.map((pointing) => [pointing.beam, pointing])).values()],
    usualPulses: median(recording.dwells.filter((dwell) => !dwell.lost).map((dwell) => dwell.pulses)),
    ends: { first: first && brief(first), last: last && brief(last), clockErrorMs },
    span: rotating ? undefined : spanOf(runs),
    rotating,
  };
}
