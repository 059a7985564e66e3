import { least } from 'd3-array';
import { speedAtDepth } from '../model/shape.js';
import { groupBy, median, robustSpread } from '../statistics/descriptive.js';
import { evenSample } from '../statistics/even-sample.js';
import type { MeasuredCase } from './case-size.js';
import { REGRESSION } from './thresholds.js';

// Clutter widens with the wind, so a case far off its foliage's curve of width against wind may have a wrong wind. The
// curve is the campaign's own, and a repeated median, which a good third of wrong winds does not move.

/** What is straight against ln(wind): one over the width in the paper's model, and the width in Billingsley's. The closer is used. */
const FORMS = [(widthMps: number) => -1 / widthMps, (widthMps: number) => widthMps];

/** Enough for the slope, whose cost grows as the square of the number. */
const SLOPE_CASES = 60;

/** For each case, ln(the wind that its width suggests over its own). NaN if the widths do not grow with the wind. */
function offsetsOf(logWinds: readonly number[], ys: readonly number[]): Float64Array {
  const some = evenSample([...ys.keys()], SLOPE_CASES);
  const slopesFrom = (i: number): number[] =>
    some.filter((j) => logWinds[j] !== logWinds[i]).map((j) => (ys[j] - ys[i]) / (logWinds[j] - logWinds[i]));
  const slope = median(some.map((i) => median(slopesFrom(i))));
  const raw = Float64Array.from(ys, (y, i) => y / slope - logWinds[i]);
  const centre = slope > 0 ? median(raw) : NaN;
  return raw.map((each) => each - centre);
}

function suspectsAmong(cases: readonly MeasuredCase[]): [name: string, windMph: number][] {
  const logWinds = cases.map(({ windMph }) => Math.log(windMph));
  if (cases.length < REGRESSION.suspectCases || new Set(logWinds).size < REGRESSION.leastOccasions) return [];
  const widths = cases.map(({ shape }) => speedAtDepth(shape, REGRESSION.suspectDepthDb));
  const curves = FORMS.map((form) => offsetsOf(logWinds, widths.map(form))).filter(
    ([first]) => !Number.isNaN(first),
  );
  const offsets = least(curves, (each) => robustSpread(each, 0));
  if (!offsets) return [];
  const limit = Math.max(
    Math.log(REGRESSION.suspectWindFactor),
    REGRESSION.suspectSigma * robustSpread(offsets, 0),
  );
  return cases.flatMap(({ name, windMph }, i): [string, number][] =>
    Math.abs(offsets[i]) > limit ? [[name, windMph * Math.exp(offsets[i])]] : [],
  );
}

/** The cases that are far off the curve, by name, each with the wind that its width suggests, in mph. */
export function suspectWinds(cases: readonly MeasuredCase[]): Map<string, number> {
  return new Map([...groupBy(cases, ({ foliage }) => foliage).values()].flatMap(suspectsAmong));
}
