import { HOUR_MS } from '../../../src/durations.js';
import { minuteText } from '../time/zones.js';

/** A recording that has a time and a wind. */
export interface Timed {
  timeMs: number;
  windMph: number;
  /** It starts as the one before it ends, so the two may be parts of one scan. */
  continues?: boolean;
}

const LONGEST_CASE_MS = HOUR_MS / 2;
/** Of the strongest wind in a case to the lightest. It is within what a sheet allows, with room for rounding. */
const WIDEST_RATIO = 1.14;

function belongTogether(group: readonly Timed[]): boolean {
  const winds = group.map(({ windMph }) => windMph);
  return (
    group[group.length - 1].timeMs - group[0].timeMs <= LONGEST_CASE_MS &&
    Math.max(...winds) <= WIDEST_RATIO * Math.min(...winds)
  );
}

/** Groups recordings, which are in order of time, into cases. Each case is named by the UTC time of its first. */
export function groupIntoCases<T extends Timed>(recordings: readonly T[]): Map<string, T[]> {
  const cases = new Map<string, T[]>();
  for (let first = 0; first < recordings.length;) {
    let end = first + 1;
    while (end < recordings.length && belongTogether(recordings.slice(first, end + 1))) end++;
    // Ending a little sooner is better than ending in the middle of a scan.
    let pause = end;
    while (pause > first && recordings[pause]?.continues) pause--;
    if (pause > first) end = pause;

    // A spreadsheet would turn a name that looks like a date into one.
    const stem = `${minuteText(recordings[first].timeMs).replace(' ', '_').replace(':', '')}Z`;
    let name = stem;
    for (let n = 2; cases.has(name); n++) name = `${stem}-${n}`;
    cases.set(name, recordings.slice(first, end));
    first = end;
  }
  return cases;
}
