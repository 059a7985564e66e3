import { HOUR_MS } from '../../../../src/durations.js';
import { median, quantile } from '../../../../src/statistics/descriptive.js';
import { short } from '../../../../src/text.js';
import { durationText, minuteText } from '../../time/zones.js';
import { SPEED_UNITS, toMph } from '../formats/titles.js';
import type { BlindSpan } from '../log-clock.js';
import type { Reading } from '../readings.js';

// An iced or broken anemometer, or a logger that has lost it, repeats one value. So does a sound one in steady weather,
// if the log is coarse. The limits are ours; test/bench/winds.js measures how often they take one for the other.

/** How long the wind may stay within one step of a log's resolution: an hour for a fine log, 12 for whole knots. */
const STEADY = { msPerMps: 24 * HOUR_MS, leastMs: HOUR_MS, mostMs: 24 * HOUR_MS };
/** A run must also have this many times the readings of the log's own long runs: the 90th percentile of them. */
const TIMES_USUAL = 8;
/** A run that lasts this share of the limit is used, with a warning. */
const DOUBTFUL_SHARE = 0.25;
/** A gap in a run counts for no more than the step of a synoptic log. */
const LONGEST_STEP_MS = 3 * HOUR_MS;

interface Run {
  windMph: number;
  first: Reading;
  last: Reading;
  readings: number;
  lengthMs: number;
}

/** A log's runs of one value. Zeros are left out, since a calm may last all night and gives no wind anyway. */
interface Runs {
  /** The number of readings in each. */
  sizes: number[];
  windsMph: number[];
  /** Those with enough readings that they may be stuck. */
  long: Run[];
}

function runsOf(readings: readonly Reading[]): Runs {
  const runs: Runs = { sizes: [], windsMph: [], long: [] };
  const highest = ({ windMph, minute }: Reading): number => minute?.highMph ?? windMph;
  const holds = (reading: Reading, windMph: number): boolean =>
    highest(reading) === windMph && (reading.minute?.lowMph ?? windMph) === windMph;
  for (let first = 0, end = 1; first < readings.length; first = end++) {
    const windMph = highest(readings[first]);
    let lengthMs = 0;
    for (; end < readings.length && holds(readings[first], windMph) && holds(readings[end], windMph); end++)
      lengthMs += Math.min(readings[end].endMs - readings[end - 1].endMs, LONGEST_STEP_MS);
    if (!windMph) continue;
    runs.sizes.push(end - first);
    runs.windsMph.push(windMph);
    if (end - first >= TIMES_USUAL)
      runs.long.push({
        windMph,
        first: readings[first],
        last: readings[end - 1],
        readings: end - first,
        lengthMs,
      });
  }
  return runs;
}

/** The usual step between the values in a log, which shows whole knots even after they are turned into m/s. */
function resolutionMps(windsMph: readonly number[]): number {
  const values = Float64Array.from(windsMph)
    .sort()
    .filter((value, i, all) => value !== all[i - 1]);
  if (values.length > 2)
    return median(values.subarray(1).map((value, i) => value - values[i])) / toMph(1, 'mps');
  // With so few values, only their digits can show it.
  const isWhole = (windMph: number): boolean =>
    SPEED_UNITS.some((unit) => Number.isInteger(Number((windMph / toMph(1, unit)).toFixed(6))));
  return values.every(isWhole) ? 1 : 0.1;
}

/** Where the sensor was stuck, and where it may have been. `readings` are in order of time. */
export function stuckSpans(readings: readonly Reading[]): { stuck: BlindSpan[]; doubtful: BlindSpan[] } {
  const runs = runsOf(readings);
  const others = Float64Array.from(runs.sizes).sort().subarray(0, -1);
  const leastReadings = TIMES_USUAL * (others.length ? quantile(others, 0.9) : 1);
  const limitMs = Math.min(
    Math.max(STEADY.msPerMps * resolutionMps(runs.windsMph), STEADY.leastMs),
    STEADY.mostMs,
  );
  const long = runs.long.filter(
    (run) => run.readings >= leastReadings && run.lengthMs >= DOUBTFUL_SHARE * limitMs,
  );
  const spanOf = ({ first, last, windMph }: Run, verb: string): BlindSpan => ({
    fromMs: first.startMs + Number(first.startMs < first.endMs),
    toMs: last.endMs,
    why: `the sensor ${verb} stuck at ${short(windMph, 3)} mph for ${durationText(last.endMs - first.startMs)} from ${minuteText(first.startMs)} UTC`,
  });
  return {
    stuck: long.filter((run) => run.lengthMs >= limitMs).map((run) => spanOf(run, 'was')),
    doubtful: long.filter((run) => run.lengthMs < limitMs).map((run) => spanOf(run, 'may have been')),
  };
}
