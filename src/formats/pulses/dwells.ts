import { InputError } from '../../errors.js';
import { memo } from '../../memo.js';
import { DEFAULT_POINTS, MIN_POINTS } from '../../spectrum/segments.js';
import { median } from '../../statistics/descriptive.js';
import type { Dwell, ReadOptions, Recording } from '../recording.js';
import { asWritten } from '../scalars.js';
import type { Beam } from './beam.js';
import { plausibleTime } from './clock.js';
import { endBeams } from './ends.js';
import type { Pace } from './held-angles.js';
import { AFTER_DAMAGE, HORIZONTAL, spread, type PulseLog, type Run } from './log.js';
import { notesOf, staggerError } from './notes.js';
import { findBeams } from './pointing.js';
import { polarisationOf, type Polarisation } from './polarisation.js';
import { prtsOf } from './prt.js';
import { evenRuns, markGaps, timingOf, type Timing } from './runs.js';
import type { EvenRun } from './timed-runs.js';

/** What grouping needs from the reader of a format that stores pulse after pulse. */
export interface PulseFormat {
  format: string;
  /** The polarisation to keep, where pulses are sent in both by turns. Absent if they are sent together. */
  sent?: 'h' | 'v';
  /** 2 if the log holds only every second pulse that was sent. Its PRTs are then the spacing of its own pulses. */
  sentPerPulse?: number;
  /** The two PRTs of a file header that speaks of a stagger which the pulses' headers do not show. */
  statedStaggerMs?: readonly number[];
  /** The time of an entry, for a format that stamps only some pulses and so leaves the log's times unset. */
  startMs?(entry: number): number;
  rangesM(geometry: number, gates: number): readonly number[] | undefined;
}

/** Where in the log a dwell lies. */
export interface Home {
  beam: Run;
  /** The entry from which the dwell's run starts, and the pulses from there to the first of the wanted polarisation. */
  start: number;
  lead: number;
}

export interface Grouping {
  log: PulseLog;
  recording: Omit<Recording, 'read'>;
  homes: Map<Dwell, Home>;
  /** The beams that gave no dwell. */
  lostBeams: Run[];
  /** From one pulse of a dwell to its next, in pulses of the log. */
  step: number;
  timing: Timing;
  polarisation: Polarisation;
}

/** An even run, with the beam that it lies in and that beam's number. */
interface Found {
  run: EvenRun;
  beam: Beam;
  index: number;
}

/** Assumed when nothing gives the PRT, only to judge how fast the antenna turns. */
const TYPICAL_PRT_MS = 1;

function paceOf(log: PulseLog, { clock }: Timing, givenMs: number | undefined): Pace {
  if (clock && !clock.heldMs)
    return { elapsedMs: (from, to) => log.timeMs[to] - log.timeMs[from], errorMs: clock.errorMs };
  const stated = spread(0, log.length, 200).map((i) => log.prtMs[i]);
  const prtMs = givenMs ?? (clock?.stepMs || median(stated.filter(Number.isFinite)) || TYPICAL_PRT_MS);
  return { elapsedMs: (from, to) => prtMs * (log.place[to] - log.place[from]), errorMs: 0 };
}

/** A beam's longest even run, and any other that fills a whole periodogram. Short ends beside damage are not whole. */
function keptRuns(log: PulseLog, runs: readonly EvenRun[], usual: number, step: number): EvenRun[] {
  const full = step * DEFAULT_POINTS;
  const touchesDamage = ({ start, end }: Run): boolean =>
    Boolean(log.flags[start] & AFTER_DAMAGE) ||
    (end < log.length ? Boolean(log.flags[end] & AFTER_DAMAGE) : log.damaged);
  const sound = runs.filter(
    (run) =>
      log.pulsesIn(run) >= step * MIN_POINTS &&
      (!touchesDamage(run) || log.pulsesIn(run) >= Math.min(usual, full)),
  );
  const longest = sound.reduce(
    (best, run) => (log.pulsesIn(run) > log.pulsesIn(best) ? run : best),
    sound[0],
  );
  return sound.filter((run) => run === longest || log.pulsesIn(run) >= full);
}

/** Sampling stops at the next trigger, so the last gates can come and go. */
function fewestGates({ gates }: PulseLog, { start, end }: Run): number {
  let fewest = gates[start];
  for (let i = start + 1; i < end; i++) if (gates[i] < fewest) fewest = gates[i];
  return fewest;
}

/** By entry, a number that rises wherever the file marks a new sweep. */
function sweepsOf(log: PulseLog): Uint32Array {
  const sweeps = new Uint32Array(log.length);
  for (let i = 1; i < log.length; i++) sweeps[i] = sweeps[i - 1] + Number(log.startsSweep(i));
  return sweeps;
}

/** Turns a log of pulses into dwells: never across a change of pointing, PRT or gates, nor across lost pulses. */
export function findDwells(log: PulseLog, reader: PulseFormat, options: ReadOptions): Grouping {
  if (!log.length) throw new InputError(log.damage[0] ?? 'It holds no pulses.');
  const timing = timingOf(log);
  const countedGaps = markGaps(log, timing);
  const polarisation = reader.sent ? polarisationOf(log, options.alternating) : 'fixed';
  const step = polarisation === 'alternates' ? 2 : 1;
  const { sentPerPulse = 1 } = reader;
  const isWanted = (i: number): boolean =>
    polarisation === 'fixed' || Boolean(log.flags[i] & HORIZONTAL) === (reader.sent === 'h');
  const wantedIn = (runs: EvenRun[]): EvenRun[] => runs.filter((run) => step === 2 || isWanted(run.start));

  const scan = findBeams(log, paceOf(log, timing, options.prtMs), options.stepped);
  const cuts = scan.beams.map((beam) => evenRuns(log, beam, timing, polarisation));
  const kept = cuts.map(({ runs }) => keptRuns(log, wantedIn(runs), scan.usual, step));
  const listed = kept.flatMap((runs, index) =>
    runs.map((run): Found => ({ run, beam: scan.beams[index], index })),
  );
  const stagger = staggerError(log, timing, cuts, listed.length > 0, reader.statedStaggerMs);
  if (stagger) throw stagger;

  const ends = endBeams(log, scan).map((end, last): Found | undefined => {
    const touches = (run: Run): boolean => (last ? run.end === log.length : run.start === 0);
    if (!end) return undefined;
    const runs = cuts[end.index]?.runs ?? evenRuns(log, end.beam, timing, polarisation).runs;
    const run = wantedIn(runs).find(touches);
    if (!run || (log.pulsesIn(run) === 1 && !isWanted(run.start))) return undefined;
    return listed.find((found) => found.run === run) ?? { ...end, run };
  });
  const all = [...new Set([...listed, ...ends.filter((end) => end !== undefined)])];
  const { prtsMs, notes: prtNotes } = prtsOf(
    log,
    all.map((found) => found.run),
    listed.length,
    timing,
  );

  const sweeps = sweepsOf(log);
  const angle = (value: number): number | undefined => (Number.isNaN(value) ? undefined : asWritten(value));
  const dwellAt = (beam: Beam, index: number, pulses: number, gates: number): Dwell => ({
    beam: index,
    sweep: sweeps[beam.start],
    azimuthDeg: angle(beam.azimuthDeg),
    elevationDeg: angle(beam.elevationDeg),
    pulses,
    gates,
  });
  const rangesOf = memo((geometry: number) => memo((gates: number) => reader.rangesM(geometry, gates)));
  const homes = new Map<Dwell, Home>();
  const dwellOf = ({ run, beam, index }: Found, prtMs: number | undefined): Dwell => {
    const { start } = run;
    const lead = isWanted(start) ? 0 : 1;
    const gates = fewestGates(log, run);
    const stampMs = reader.startMs?.(start) ?? (timing.clock ? log.timeMs[start] : NaN);
    const dwell = Object.assign(dwellAt(beam, index, Math.ceil((log.pulsesIn(run) - lead) / step), gates), {
      prtMs: prtMs && asWritten(prtMs / sentPerPulse),
      pulseStep: step * sentPerPulse,
      startMs: plausibleTime(stampMs + lead * (prtMs ?? 0)),
      counter: timing.counts ? (log.counter[start] + lead) >>> 0 : undefined,
      rangesM: rangesOf(log.geometry[start])(gates),
    });
    homes.set(dwell, { beam, start, lead });
    return dwell;
  };
  const made = new Map(all.map((found, i) => [found.run, dwellOf(found, prtsMs[i])]));
  const dwells = scan.beams.flatMap((beam, index): Dwell[] =>
    kept[index].length
      ? kept[index].flatMap((run) => made.get(run) ?? [])
      : [{ ...dwellAt(beam, index, 0, 0), lost: true }],
  );

  const gaps = cuts.reduce((sum, cut) => sum + cut.gaps, countedGaps);
  const [first, last] = ends.map((end) => end && made.get(end.run));
  const alternates = step * sentPerPulse === 2;
  const recording = {
    format: reader.format,
    dwells,
    gaps,
    rotationDegPerS: scan.rotationDegPerS,
    mayBeStepped: scan.mayBeStepped,
    ends: { first, last, clockErrorMs: timing.clock && timing.clock.errorMs + (timing.clock.heldMs ?? 0) },
    notes: [
      ...notesOf(log, scan, kept, { gaps, alternates, statedStaggerMs: reader.statedStaggerMs }),
      ...prtNotes,
    ],
    damage: log.damage,
  };
  const lostBeams = scan.beams.filter((_, index) => !kept[index].length);
  return { log, recording, homes, lostBeams, step, timing, polarisation };
}

export function homeOf({ homes }: Grouping, dwell: Dwell): Home {
  const home = homes.get(dwell);
  if (!home) throw new Error(`Beam ${dwell.beam} is not one of this recording's whole dwells.`);
  return home;
}
