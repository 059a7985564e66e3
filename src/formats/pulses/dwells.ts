import { InputError } from '../../errors.js';
import { DEFAULT_POINTS, MIN_POINTS } from '../../spectrum/segments.js';
import { commonest } from '../../statistics/descriptive.js';
import { count } from '../../text.js';
import type { Dwell, Recording } from '../recording.js';
import { asWritten } from '../scalars.js';
import { AFTER_DAMAGE, GAP, HORIZONTAL, shareOf, type PulseLog, type Run } from './log.js';
import { findBeams, type Beam } from './pointing.js';
import { ALTERNATION_NOTE, polarisationOf, type Polarisation } from './polarisation.js';

/** What grouping needs from the reader of a format that stores pulse after pulse. */
export interface PulseFormat {
  format: string;
  /** The polarisation to keep, where pulses are sent in both by turns. Absent if they are sent together. */
  sent?: 'h' | 'v';
  rangesM(geometry: number, gates: number): readonly number[] | undefined;
  /** Fills `target` with the first `gates` gates of pulses first, first + step, … of the log. */
  readPulses(first: number, step: number, pulses: number, gates: number, target: Float32Array): void;
}

/** A still run shorter than this and than a quarter of the usual beam is the antenna passing through. */
const MIN_BEAM_PULSES = 256;

/** External triggers jitter. An unknown PRT differs from nothing. */
function prtsDiffer(xMs: number, yMs: number): boolean {
  return Math.abs(xMs - yMs) > 0.002 + 0.003 * xMs;
}

/** Flags each jump of the pulse counter, unless the radar leaves it constant. Returns the number of gaps. */
function markGaps(log: PulseLog): number {
  const counting = shareOf(log, (i) => log.counter[i] !== log.counter[i - 1]) > 0;
  let gaps = 0;
  for (let i = 1; i < log.length; i++) {
    if (counting && (log.counter[i] - log.counter[i - 1]) >>> 0 !== 1) log.flags[i] |= GAP;
    if (log.flags[i] & GAP && (i === 1 || !(log.flags[i - 1] & GAP))) gaps++;
  }
  return gaps;
}

/** Cuts a beam wherever its pulses stop being one evenly spaced series. */
function evenRuns(log: PulseLog, beam: Run, polarisation: Polarisation): Run[] {
  const runs: Run[] = [];
  for (let start = beam.start, end = start + 1; start < beam.end; start = end++) {
    // A pulse's PRT is the time since the one before, so the first pulse's says nothing of this run.
    for (let prtMs = NaN; end < beam.end; end++) {
      if (Number.isNaN(prtMs)) prtMs = log.prtMs[end];
      const switched = ((log.flags[end] ^ log.flags[end - 1]) & HORIZONTAL) !== 0;
      if (
        log.flags[end] & GAP ||
        prtsDiffer(prtMs, log.prtMs[end]) ||
        log.geometry[end] !== log.geometry[start]
      )
        break;
      if (polarisation !== 'fixed' && switched !== (polarisation === 'alternates')) break;
    }
    if (end - start >= MIN_POINTS) runs.push({ start, end });
  }
  return runs;
}

function lengthOf(run: Run): number {
  return run.end - run.start;
}

/** The length of the beam that the middle pulse of the file would lie in, were the beams sorted by length. */
function usualLength(beams: readonly Beam[]): number {
  const lengths = beams.map(lengthOf).sort((x, y) => x - y);
  let rest = lengths.reduce((sum, length) => sum + length, 0) / 2;
  return lengths.find((length) => (rest -= length) < 0) ?? 0;
}

/** A beam's longest even run, and any other that fills a whole periodogram. Short ends beside damage are not whole. */
function keptRuns(log: PulseLog, runs: readonly Run[], usual: number, step: number): Run[] {
  const full = step * DEFAULT_POINTS;
  const touchesDamage = ({ start, end }: Run): boolean =>
    Boolean(log.flags[start] & AFTER_DAMAGE) ||
    (end < log.length ? Boolean(log.flags[end] & AFTER_DAMAGE) : log.damaged);
  const sound = runs.filter(
    (run) =>
      lengthOf(run) >= step * MIN_POINTS && (!touchesDamage(run) || lengthOf(run) >= Math.min(usual, full)),
  );
  const longest = sound.reduce((best, run) => (lengthOf(run) > lengthOf(best) ? run : best), sound[0]);
  return sound.filter((run) => run === longest || lengthOf(run) >= full);
}

function prtOf(log: PulseLog, run: Run): number | undefined {
  let [sumMs, known] = [0, 0];
  for (let i = run.start + 1; i < run.end; i++) {
    if (!Number.isFinite(log.prtMs[i])) continue;
    sumMs += log.prtMs[i];
    known++;
  }
  return known ? asWritten(sumMs / known) : undefined;
}

/** Turns a log of pulses into dwells: never across a change of pointing, PRT or gates, nor across lost pulses. */
export function groupPulses(log: PulseLog, reader: PulseFormat): Recording {
  if (!log.length) throw new InputError(log.damage[0] ?? 'It holds no pulses.');
  const gaps = markGaps(log);
  const polarisation = reader.sent ? polarisationOf(log) : 'fixed';
  const step = polarisation === 'alternates' ? 2 : 1;
  const isWanted = (i: number): boolean =>
    polarisation === 'fixed' || Boolean(log.flags[i] & HORIZONTAL) === (reader.sent === 'h');

  const found = findBeams(log);
  const usual = usualLength(found.beams);
  const beams = found.beams.filter((beam) => lengthOf(beam) >= Math.min(usual / 4, MIN_BEAM_PULSES));
  const firstPulses = new Map<Dwell, number>();
  const rangeLists = new Map<string, readonly number[] | undefined>();
  let broken = 0;
  const dwells = beams.flatMap((pointing, beam): Dwell[] => {
    const angle = (value: number): number | undefined => (Number.isNaN(value) ? undefined : asWritten(value));
    const place = {
      beam,
      sweep: log.sweep[pointing.start],
      azimuthDeg: angle(pointing.azimuthDeg),
      elevationDeg: angle(pointing.elevationDeg),
    };
    const runs = keptRuns(
      log,
      evenRuns(log, pointing, polarisation).filter((run) => step === 2 || isWanted(run.start)),
      usual,
      step,
    );
    if (runs.length !== 1 || lengthOf(runs[0]) < lengthOf(pointing)) broken++;
    if (!runs.length) return [{ ...place, pulses: 0, gates: 0, lost: true }];
    return runs.map((run) => {
      const first = isWanted(run.start) ? run.start : run.start + 1;
      // Sampling stops at the next trigger, so the last gates can come and go.
      const gates = log.gates.subarray(run.start, run.end).reduce((x, y) => Math.min(x, y));
      const key = `${log.geometry[first]} ${gates}`;
      if (!rangeLists.has(key)) rangeLists.set(key, reader.rangesM(log.geometry[first], gates));
      const dwell = {
        ...place,
        pulses: Math.ceil((run.end - first) / step),
        gates,
        prtMs: prtOf(log, run),
        pulseStep: step,
        rangesM: rangeLists.get(key),
      };
      firstPulses.set(dwell, first);
      return dwell;
    });
  });

  if (!firstPulses.size && shareOf(log, (i) => prtsDiffer(log.prtMs[i], log.prtMs[i - 1])) > 0.25) {
    const prts = [...log.prtMs.subarray(1, Math.min(log.length, 65))].map(asWritten);
    const one = commonest(prts) ?? NaN;
    const other = prts.find((prtMs) => prtsDiffer(one, prtMs)) ?? 'others';
    throw new InputError(
      `Its PRT is staggered (${one} and ${other} ms). A spectrum needs evenly spaced pulses: record with a uniform PRT.`,
    );
  }
  const moving = log.length - beams.reduce((sum, beam) => sum + lengthOf(beam), 0);
  const notes = [
    moving > 0 &&
      !found.rotationDegPerS &&
      `Dropped ${count(moving, 'pulse')} taken in transit or in runs too short for a spectrum.`,
    gaps > 0 && `Pulses were lost in ${count(gaps, 'place')}.`,
    broken > 0 &&
      `In ${count(broken, 'beam')}, lost pulses or a change of PRT, polarisation or gates broke the series; only unbroken runs are used.`,
    step === 2 && ALTERNATION_NOTE,
    log.damaged &&
      beams.length > 1 &&
      "The end of the scan is missing, so its centre may not be the sector's: set centre_azimuth_deg if you know it.",
  ];
  return {
    format: reader.format,
    dwells,
    gaps,
    rotationDegPerS: found.rotationDegPerS,
    notes: notes.filter((note) => note !== false),
    damage: log.damage,
    read(dwell, firstPulse, pulses, target) {
      reader.readPulses(
        (firstPulses.get(dwell) ?? NaN) + step * firstPulse,
        step,
        pulses,
        dwell.gates,
        target,
      );
    },
  };
}

/** Adapts a function that reads one pulse into its row. */
export function pulseByPulse(
  readPulse: (pulse: number, row: Float32Array) => void,
): PulseFormat['readPulses'] {
  return (first, step, pulses, gates, target) => {
    for (let i = 0; i < pulses; i++)
      readPulse(first + i * step, target.subarray(2 * gates * i, 2 * gates * (i + 1)));
  };
}
