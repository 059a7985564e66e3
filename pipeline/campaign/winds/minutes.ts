import type { Zone } from 'luxon';
import { MINUTE_MS } from '../../../src/durations.js';
import type { Stamp } from '../time/stamps.js';
import type { Metar } from './metar.js';

// A log is held as at most one row a minute.

/** One of a log's rows, with its time still as the station's clock showed it. */
export interface LogRow extends Pick<Stamp, 'day' | 'clockMs'> {
  number: number;
  /** The zone that its stamp, or another of its cells, states. */
  zone: Zone | undefined;
  /** NaN if it is missing or suspect. */
  windMph: number;
  averageMin: number | undefined;
  metar: Metar | undefined;
  /** Set if it stands for itself and the rows after it in the same minute. Its wind is then their mean. */
  minute?: Minute;
}

/** All that is kept of a minute's rows until a recording needs them. A season at 1 Hz would not fit in memory. */
export interface Minute {
  lastNumber: number;
  /** From its first stamp to its last. It is negative if the rows run backwards. */
  lengthMs: number;
  usable: number;
  unusable: number;
  lowMph: number;
  highMph: number;
  /** Rows with the stamp of the row before, and those of them that have another wind. */
  repeats: number;
  conflicts: number;
}

function inOneMinute(x: LogRow, y: LogRow): boolean {
  const minuteOf = ({ clockMs = NaN }: LogRow): number => Math.floor(clockMs / MINUTE_MS);
  return x.day === y.day && minuteOf(x) === minuteOf(y) && x.zone === y.zone && x.averageMin === y.averageMin;
}

/** Returns a function that adds a row to `rows`, or to the last of them if it is in the same minute. */
export function gatherInto(rows: LogRow[]): (row: LogRow) => void {
  let [lastClockMs, lastMph] = [NaN, NaN];
  return (row) => {
    const { number, clockMs = NaN, windMph } = row;
    const first = rows.at(-1);
    if (!first || !inOneMinute(first, row)) rows.push(row);
    else {
      const usable = Number(!Number.isNaN(first.windMph));
      const [lowMph, highMph] = usable ? [first.windMph, first.windMph] : [Infinity, -Infinity];
      const minute = (first.minute ??= {
        lastNumber: 0,
        lengthMs: 0,
        usable,
        unusable: 1 - usable,
        lowMph,
        highMph,
        repeats: 0,
        conflicts: 0,
      });
      minute.lastNumber = number;
      minute.lengthMs = clockMs - (first.clockMs ?? NaN);
      const isRepeat = clockMs === lastClockMs;
      if (isRepeat) minute.repeats++;
      if (isRepeat && Math.abs(windMph - lastMph) > 0) minute.conflicts++;
      if (Number.isNaN(windMph)) minute.unusable++;
      else if (!isRepeat || windMph !== lastMph) {
        first.windMph = minute.usable++ ? first.windMph + (windMph - first.windMph) / minute.usable : windMph;
        minute.lowMph = Math.min(minute.lowMph, windMph);
        minute.highMph = Math.max(minute.highMph, windMph);
      }
    }
    [lastClockMs, lastMph] = [clockMs, windMph];
  };
}
