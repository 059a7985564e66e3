import { pairs } from 'd3-array';
import { MINUTE_MS } from '../../../../src/durations.js';
import { list } from '../../../../src/text.js';
import { durationText, minuteText } from '../../time/zones.js';
import type { BlindSpan, LogTimes } from '../log-clock.js';
import type { LogRow } from '../minutes.js';
import { outside, type Reading } from '../readings.js';

// A clock that is set back writes the same times twice, with other winds. Nothing shows which pass is the true one.

/** A clock that is corrected by no more than this hardly moves a ten-minute mean. */
const HARMLESS_MS = 2 * MINUTE_MS;
/** If more of the rows than this step back, or repeat a stamp, that is how the file is written. */
const HABITUAL_SHARE = 0.2;

/** Two files disagree if they share this many times in a row, with winds that differ by more than rounding would. */
const DISAGREEMENT = { times: 3, share: 0.05 };

export interface SetBack {
  /** The positions of the rows that cannot be used. */
  rows: Set<number>;
  blind: BlindSpan[];
  notes: string[];
  warnings: string[];
}

/** The positions of the rows, oldest first, cut wherever the time steps back. */
function passesOf(timesMs: readonly number[]): Int32Array[] {
  const timed = Int32Array.from(timesMs.keys()).filter((i) => !Number.isNaN(timesMs[i]));
  const stepsBack = (leastMs: number): Int32Array =>
    timed.map((_, k) => k).filter((k) => k > 0 && timesMs[timed[k]] < timesMs[timed[k - 1]] - leastMs);
  if (2 * stepsBack(0).length > timed.length) timed.reverse();
  return pairs([0, ...stepsBack(HARMLESS_MS), timed.length], (first, end) => timed.subarray(first, end));
}

/** If `stampsAreUnique`, one that comes twice in a row shows a clock that was set back by one step. */
export function clockSetBack(
  rows: readonly LogRow[],
  { timesMs, stepMs }: LogTimes,
  stampsAreUnique: boolean,
): SetBack {
  const found: SetBack = { rows: new Set(), blind: [], notes: [], warnings: [] };
  const [resets, jumps]: string[][] = [[], []];
  const setAside = (indices: readonly number[], at: number, toMs: number, byMs: number): void => {
    const fromMs = timesMs[at];
    for (const i of indices) found.rows.add(i);
    resets.push(`by ${durationText(byMs)} at row ${rows[at].number}, to ${minuteText(fromMs)} UTC`);
    found.blind.push({
      fromMs,
      toMs,
      why: `the log's clock was set back at row ${rows[at].number}, so it has two winds for that time`,
    });
  };

  const passes = passesOf(timesMs);
  for (const [before, after] of passes.length - 1 > Math.max(HABITUAL_SHARE * rows.length, 1)
    ? []
    : pairs(passes)) {
    const [fromMs, toMs] = [timesMs[after[0]], timesMs[before[before.length - 1]]];
    const first = before.filter(
      (i) => timesMs[i] >= fromMs && timesMs[i] <= timesMs[after[after.length - 1]],
    );
    const second = after.filter((i) => timesMs[i] <= toMs && timesMs[i] >= timesMs[before[0]]);
    // Downloads that overlap repeat their winds too, and a report that is filed late is a single row.
    const winds = new Map(Array.from(first, (i) => [timesMs[i], rows[i].windMph]));
    const changed = second.filter(
      (i) => !Number.isNaN(rows[i].windMph) && winds.get(timesMs[i]) !== rows[i].windMph,
    );
    if (first.length > 1 && second.length > 1 && changed.length > HABITUAL_SHARE * second.length)
      setAside(
        [...first, ...second],
        second[0],
        Math.max(timesMs[first[first.length - 1]], timesMs[second[second.length - 1]]),
        toMs - fromMs + stepMs,
      );
    else if (!first.length) jumps.push(`row ${rows[after[0]].number}, by ${durationText(toMs - fromMs)}`);
  }

  const twice = rows.flatMap(({ minute }, i) => (minute?.conflicts && !Number.isNaN(timesMs[i]) ? i : []));
  if (stampsAreUnique && stepMs > HARMLESS_MS && twice.length <= HABITUAL_SHARE * rows.length)
    for (const i of twice) {
      const isOnGrid = [-1, 1].every((side) => Math.abs(timesMs[i + side] - timesMs[i]) === stepMs);
      if (isOnGrid) setAside([i], i, timesMs[i], stepMs);
    }

  if (resets.length)
    found.warnings.push(
      `Its clock was set back ${list(resets, 3)}. The times that it wrote twice are not used, and those before or after may be out by as much. If it follows daylight saving, give its zone's name. If it holds two instruments, choose one with --wind-where.`,
    );
  if (jumps.length)
    found.notes.push(
      `Its times step back at ${list(jumps, 3)}. That does no harm if files were joined out of order, but if its clock was set back, the times after are wrong.`,
    );
  return found;
}

/** A logger may start a new file when its clock is set back. `readings` are those of all the files, in order of time. */
export function overlapsOfFiles(readings: Reading[]): BlindSpan[] {
  const spans: BlindSpan[] = [];
  const isPair = (i: number): boolean =>
    i + 1 < readings.length && readings[i].endMs === readings[i + 1].endMs;
  for (let i = 0; i < readings.length; i++) {
    const first = i;
    let differing = 0;
    // Where the two winds happen to be equal, only one reading was kept.
    while (isPair(i) || (i > first && isPair(i + 1))) {
      if (!isPair(i)) i++;
      differing += Number(readings[i + 1].windMph > (1 + DISAGREEMENT.share) * readings[i].windMph);
      i += 2;
    }
    if (differing < DISAGREEMENT.times) continue;
    const [fromMs, toMs] = [readings[first].endMs, readings[i - 1].endMs];
    const why = `the log's files disagree from ${minuteText(fromMs)} to ${minuteText(toMs)} UTC, as if a clock had been set back`;
    spans.push({ fromMs, toMs, why });
  }
  // Files that disagree throughout are from two instruments.
  return readings.length - outside(readings, spans).length > readings.length / 2 ? [] : spans;
}
