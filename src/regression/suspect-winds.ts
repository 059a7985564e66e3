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

/** How far each case lies from a curve. */
interface Offsets {
  /** ln(the wind that its width suggests over its own). */
  inWind: Float64Array;
  /** Its width over the curve's, or the reverse. */
  inWidth: number[];
}

/** None if the widths do not grow with the wind. */
function offsetsOf(logWinds: readonly number[], ys: readonly number[]): Offsets[] {
  const some = evenSample([...ys.keys()], SLOPE_CASES);
  const slopesFrom = (i: number): number[] =>
    some.filter((j) => logWinds[j] !== logWinds[i]).map((j) => (ys[j] - ys[i]) / (logWinds[j] - logWinds[i]));
  const slope = median(some.map((i) => median(slopesFrom(i))));
  if (!(slope > 0)) return [];
  const raw = Float64Array.from(ys, (y, i) => y / slope - logWinds[i]);
  const centre = median(raw);
  const inWind = raw.map((each) => each - centre);
  return [{ inWind, inWidth: ys.map((y, i) => (y - slope * inWind[i]) / y) }];
}

function suspectsAmong(cases: readonly MeasuredCase[]): [name: string, windMph: number][] {
  const {
    suspectCases,
    leastOccasions,
    suspectDepthDb,
    suspectWindFactor,
    suspectWidthFactor,
    suspectSigma,
  } = REGRESSION;
  const logWinds = cases.map(({ windMph }) => Math.log(windMph));
  if (cases.length < suspectCases || new Set(logWinds).size < leastOccasions) return [];
  const widths = cases.map(({ shape }) => speedAtDepth(shape, suspectDepthDb));
  const curves = FORMS.flatMap((form) => offsetsOf(logWinds, widths.map(form)));
  const closest = least(curves, ({ inWind }) => robustSpread(inWind, 0));
  if (!closest) return [];
  const { inWind, inWidth } = closest;
  const limit = Math.max(Math.log(suspectWindFactor), suspectSigma * robustSpread(inWind, 0));
  const isFar = (i: number): boolean =>
    Math.abs(inWind[i]) > limit && (inWidth[i] > suspectWidthFactor || inWidth[i] < 1 / suspectWidthFactor);
  return cases.flatMap(({ name, windMph }, i): [string, number][] =>
    isFar(i) ? [[name, windMph * Math.exp(inWind[i])]] : [],
  );
}

/** The cases that are far off the curve, by name, each with the wind that its width suggests, in mph. */
export function suspectWinds(cases: readonly MeasuredCase[]): Map<string, number> {
  return new Map([...groupBy(cases, ({ foliage }) => foliage).values()].flatMap(suspectsAmong));
}
