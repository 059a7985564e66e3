import { all, exp, log, mul, sub } from './lanes.as';
import { survey } from './records.as';
import {
  DB_PER_LN,
  deviations,
  edge,
  expected,
  folded,
  get,
  independent,
  set,
  single,
  sums,
  values,
  VARIANCE_INFLATION,
  widths,
} from './state.as';
import { ratioAt } from './whittle.as';

// No real spectrum follows a model exactly. Without an allowance, a long enough dwell would reject every gate.
const MISFIT_ALLOWANCE_LN: f64 = 0.5 / DB_PER_LN;
const ASYMMETRY_ALLOWANCE_LN: f64 = 0.2 / DB_PER_LN;

/**
 * The largest departure from zero, in standard deviations, of the mean deviation over any run of 1, 2, 4, … bands.
 * Short runs find a moving target and long ones find rain. `variance` is that of one bin's deviation.
 */
function scan(count: i32, variance: f64, allowance: f64): f64 {
  let sum = 0.0;
  for (let band = 0; band < count; band++)
    set(sums, band + 1, (sum += single(widths, band) * single(deviations, band)));
  let worst = 0.0;
  for (let run = 1; run < count; run *= 2) {
    for (let first = 0; first < count; first += (run + 1) >> 1) {
      const end = min(first + run, count);
      const bins: f64 = edge(end) - edge(first);
      sum = get(sums, end) - get(sums, first);
      const spread = bins * (variance * VARIANCE_INFLATION + allowance * allowance * bins);
      if (sum * sum > worst * spread) worst = (sum * sum) / spread;
    }
  }
  return Math.sqrt(worst);
}

/** How lopsided the spectrum is, in standard deviations. It needs no model. */
function asymmetrySigma(count: i32, averages: f64): f64 {
  for (let band = 0; band < count; band++) {
    const mean = folded(band, count);
    // The log of the ratio for small differences, but bounded, so that one faded bin cannot condemn a gate.
    store<f32>(deviations + 4 * band, (mean > 0 ? (2 * (get(values, band) - mean)) / mean : 0) as f32);
  }
  return scan(count, 2 / averages, ASYMMETRY_ALLOWANCE_LN);
}

/** How far the folded spectrum departs from the model as last evaluated, in standard deviations. */
export function misfitSigma(count: i32, averages: f64): f64 {
  for (let at: usize = 0; at < ((4 * count) as usize); at += 16) {
    // The cube root makes a mean of exponential values nearly normal (Wilson and Hilferty, 1931).
    const root = exp(mul(log(ratioAt(at)), all(1.0 / 3)));
    const centre = sub(all(1), f32x4.div(all(1 / (18 * averages)), v128.load(independent + at)));
    v128.store(deviations + at, mul(sub(root, centre), all(3)));
  }
  return scan(count, 0.5 / averages, MISFIT_ALLOWANCE_LN);
}

/** The most prominent bin over the model as last evaluated. */
export function lineRatio(count: i32, floor: f64): f64 {
  let highest = 0.0;
  for (let band = 0; band < count; band++) {
    // A band's highest bin lies at its inner edge, so the band before sets the level to expect.
    const level = single(expected, max(band - 1, 0));
    if (get(values, 2 * count + band) > highest * level) highest = get(values, 2 * count + band) / level;
  }
  return highest / floor;
}

/** The median of the bands in the outer 60% of the Nyquist interval, so that a line or a shower cannot move it. */
export function floorOf(count: i32): f64 {
  let n = 0;
  for (let band = count - 1; band >= 0 && 5 * edge(band) >= 2 * edge(count); band--) {
    for (let at = band; at < 2 * count; at += count) {
      let place = ++n;
      for (; place > 1 && get(sums, place - 1) > get(values, at); place--)
        set(sums, place, get(sums, place - 1));
      set(sums, place, get(values, at));
    }
  }
  return (get(sums, n / 2) + get(sums, n / 2 + 1)) / 2;
}

/** The mean of the four bins on each side of the DC line. */
export function nearZero(count: i32): f64 {
  return (folded(0, count) + folded(1, count) + folded(2, count) + folded(3, count)) / 4;
}

export function surveySpectrum(count: i32, averages: f64): void {
  let away = 0.0;
  let highestBin = 0.0;
  for (let band = 8; band < count; band++) {
    if (folded(band, count) > away) away = folded(band, count);
    if (get(values, 2 * count + band) > highestBin) highestBin = get(values, 2 * count + band);
  }
  survey.floor = floorOf(count);
  survey.near = nearZero(count);
  survey.away = away;
  survey.highestBin = highestBin;
  survey.asymmetrySigma = asymmetrySigma(count, averages);
  survey.tilt = folded(count - 3, count) / folded(count - 1, count);
}
