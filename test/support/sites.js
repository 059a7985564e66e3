// Untidy sites for simulated sectors, and their truth, which uses none of the product's estimators.
import { quantile } from 'd3-array';
import FFT from 'fft.js';
import jStat from 'jstat';
import { evaluateConstants } from '../../src/model/constants.ts';
import { NWRT } from '../../src/model/dc.ts';
import { PUBLISHED } from '../../src/model/published.ts';
import { plannedSite, SCENES } from '../../src/simulation/sector.ts';
import { siteGates } from '../../src/simulation/site/site.ts';
import { swayPower } from '../../src/simulation/site/swaying.ts';
import { acShape } from './independent.js';

const BREEZE = { foliage: 'full', terrain: 'urban', windMph: 10 };
const WEAKER = { severity: 75, span: 45 };
const FAINT = { severity: 40, span: 10 };

/** Sites with one thing untidy each, as traits. */
export const SITES = Object.fromEntries(
  Object.entries({
    tidy: {},
    varied: { 'width-spread': 0.4, 'dc-spread': 8 },
    stands: { stands: 1.43 },
    rippled: { ripples: 1.2 },
    'steep-tail': { tail: 25 },
    wider: { ripples: 1.2, wider: 1.25 },
    billingsley: { billingsley: 1 },
    swaying: { swaying: 2.3, 'width-spread': 0 },
    traffic: { traffic: 10 },
    showers: { showers: 10 },
    'insects-along': { clutter: WEAKER, insects: { severity: 25, mps: 5 } },
    'insects-across': { clutter: WEAKER, insects: { severity: 15, mps: 0 } },
    'noise-step': { clutter: { ...WEAKER, to: 60 }, 'noise-step': 18 },
    blanked: { clutter: { severity: 62, span: 32 }, empty: 7, blanked: 20 },
    'second-trip': { clutter: WEAKER, 'second-trip': 30 },
    flicker: { flicker: 50 },
    'tilted-noise-2': { clutter: FAINT, billingsley: 1, 'tilted-noise': 2 },
    'tilted-noise-6': { clutter: FAINT, billingsley: 1, 'tilted-noise': 6 },
    leakage: { leakage: 90 },
    sidelobes: { clutter: { ...WEAKER, to: 75 }, sidelobes: -45 },
    magnetron: { magnetron: 360 },
    'sz-code': { 'sz-code': 8 },
    alternating: { alternating: 4 },
  }).map(([name, traits]) => [name, { 'phase-noise': -48, ...traits }]),
);

/** The plan of a tidy site with some traits. `more` may give other conditions, constants, or any field of a plan. */
export function sitePlan(traits, { constants = PUBLISHED, ...more } = {}) {
  const plan = { ...NWRT, ...BREEZE, scene: SCENES.tidy, beams: 10, gates: 60, seed: 1, traits, ...more };
  return { spectrum: plan.spectrum ?? evaluateConstants(constants, plan), ...plan };
}

/** What each gate holds, as [beam][gate]: its `kind`, `clutterPower`, `weather`, `noisePower` and so on. */
export function trueGates(plan) {
  const site = plannedSite(plan);
  return Array.from({ length: plan.beams }, (_, beam) => siteGates(site, beam));
}

/** For AC densities at even steps of speed from zero: the notches, width and d_n, given that step and the DC power. */
function measurer(density) {
  const beyond = new Float64Array(density.length);
  let second = 0;
  for (let k = density.length - 2; k >= 0; k--) {
    beyond[k] = beyond[k + 1] + density[k] + density[k + 1];
    second += 2 * density[k] * k * k;
  }
  return (stepMps, dcPower) => {
    const total = beyond[0] + dcPower / stepMps;
    const notch = (db) => {
      const level = total * 10 ** (-db / 10);
      const k = beyond.findIndex((power) => power <= level);
      return k && stepMps * (k - (level - beyond[k]) / (beyond[k - 1] - beyond[k]));
    };
    return {
      notch20Mps: notch(20),
      notch30Mps: notch(30),
      notch40Mps: notch(40),
      measuredWidthMps: stepMps * Math.sqrt(second / total),
      dn: 10 * Math.log10(1 + dcPower / density[0]),
    };
  };
}

/** Cells that stand for the whole site. Where two numbers describe a cell, a lattice of quantiles beats random draws. */
function typicalCells(plan, site, count) {
  const values = Object.fromEntries(site.traits);
  if (values.swaying) return siteGates({ ...site, plan: { ...plan, name: 'truth', gates: count } }, 0);
  const deviation = (trait, share) => (values[trait]?.severity ?? 0) * jStat.normal.inv(share, 0, 1);
  return Array.from({ length: count }, (_, i) => ({
    stretch: Math.exp(deviation('width-spread', (i + 0.5) / count)),
    dcFactor: 10 ** (deviation('dc-spread', (0.5 + (i * (Math.sqrt(5) - 1)) / 2) % 1) / 10),
  }));
}

/** The speed at which densities at even steps first fall some dB under the first of them. */
function speedDown(density, stepMps, db) {
  const level = density[0] * 10 ** (-db / 10);
  const k = density.findIndex((power) => power <= level);
  return stepMps * (k - Math.log(level / density[k]) / Math.log(density[k - 1] / density[k]));
}

function tabulate(acPower, stepMps, steps) {
  return new Float64Array(steps).map((_, k) => acPower(k * stepMps));
}

/** The stretch of `reference` that best matches the top `depthDb` of some densities, in dB and with a free level. */
function superposed(density, stepMps, reference, fromMps, depthDb) {
  const first = Math.round(fromMps / stepMps);
  const spanMps = speedDown(density.subarray(first), stepMps, depthDb);
  const speeds = Array.from({ length: 60 }, (_, i) => first * stepMps + ((i + 0.5) * spanMps) / 60);
  const levels = speeds.map((v) => {
    const [k, t] = [Math.floor(v / stepMps), (v / stepMps) % 1];
    return (1 - t) * Math.log(density[k]) + t * Math.log(density[k + 1]);
  });
  const misfit = (lnRatio) => {
    const gaps = speeds.map((v, i) => levels[i] - Math.log(reference(v / Math.exp(lnRatio))));
    const mean = gaps.reduce((x, y) => x + y) / gaps.length;
    return gaps.reduce((sum, gap) => sum + (gap - mean) ** 2, 0);
  };
  let best = 0;
  for (let step = 1; step > 1e-4; step /= 2)
    best = [best - step, best, best + step].map((x) => [misfit(x), x]).sort((x, y) => x[0] - y[0])[0][1];
  return Math.exp(best);
}

const LAGS = 8192;

/**
 * The spectrum of a swaying cell over an endless series. An echo whose phase is Gaussian, with variance s² and
 * correlation ρ, has the mean exp(−s²/2) and the autocorrelation exp(−s²(1 − ρ)).
 */
function swayingSpectra(cells, wavelengthCm) {
  // Fast enough for speeds of ±1.5 m/s for each radian of the usual sway, at 9.4 cm.
  const lagS =
    0.016 /
    Math.max(
      2,
      quantile(
        cells.flatMap(({ scatterers }) => scatterers.map((each) => each.swayRad)),
        0.9,
      ),
    );
  const stepMps = wavelengthCm / 200 / lagS / LAGS;
  const fft = new FFT(LAGS);
  const out = new Float64Array(2 * LAGS);
  const cosineTransform = (half) => {
    fft.realTransform(
      out,
      new Float64Array(LAGS).map((_, k) => half[Math.min(k, LAGS - k)]),
    );
    return half.map((_, k) => out[2 * k]);
  };
  const correlations = new Map();
  const correlationOf = (size) => {
    if (!correlations.has(size)) {
      const sums = cosineTransform(tabulate((hz) => swayPower(size, hz), 1 / lagS / LAGS, LAGS / 2 + 1));
      correlations.set(
        size,
        sums.map((sum) => sum / sums[0]),
      );
    }
    return correlations.get(size);
  };
  return cells.map(({ scatterers }) => {
    const covariance = new Float64Array(LAGS / 2 + 1);
    let [i, q] = [0, 0];
    for (const { size, amplitude, swayRad, phaseRad } of scatterers) {
      const [rho, variance] = [correlationOf(size), swayRad ** 2];
      const steady = Math.exp(-variance);
      for (let k = 0; k < rho.length; k++)
        covariance[k] += amplitude ** 2 * (Math.exp(variance * (rho[k] - 1)) - steady);
      i += amplitude * Math.sqrt(steady) * Math.cos(phaseRad);
      q += amplitude * Math.sqrt(steady) * Math.sin(phaseRad);
    }
    return {
      density: cosineTransform(covariance).map((sum) => sum / LAGS / stepMps),
      stepMps,
      dcPower: i * i + q * q,
    };
  });
}

/**
 * The truth of a site's clutter, for a still antenna and no gusts: `median` and `p90` over its cells of `notch20Mps`,
 * `notch30Mps`, `notch40Mps`, `measuredWidthMps`, `dn` and two width ratios against `reference`. `widthRatio` superposes
 * the spectra from the dwell's second bin down by `depthDb`, and `speedRatio` is the geometric mean of the ratios of the speeds at 10, 20 and 30 dB down.
 * The cells are the sector's own clutter gates, or, given `cells`, that many fresh ones, which stand for the whole site.
 */
export function siteTruth(plan, { reference = plan.spectrum, depthDb = 30, cells: count } = {}) {
  const site = plannedSite(plan);
  const cells = count
    ? typicalCells(plan, site, count)
    : trueGates(plan)
        .flat()
        .filter(({ clutterPower }) => clutterPower);
  // Slower motion is not told from the DC line within a dwell.
  const fromMps = (10 * plan.wavelengthCm) / plan.prtMs / plan.pulses;
  const referencePower = (v) => acShape(reference, v);
  const referenceTable = tabulate(referencePower, 0.001, 30000);
  const ratiosOf = (density, stepMps) => ({
    widthRatio: superposed(density, stepMps, referencePower, fromMps, depthDb),
    speedRatio: Math.cbrt(
      [10, 20, 30].reduce(
        (product, db) => (product * speedDown(density, stepMps, db)) / speedDown(referenceTable, 0.001, db),
        1,
      ),
    ),
  });
  let rows;
  if (cells[0].scatterers) {
    rows = swayingSpectra(cells, plan.wavelengthCm).map(({ density, stepMps, dcPower }) => ({
      ...measurer(density)(stepMps, dcPower),
      ...ratiosOf(density, stepMps),
    }));
  } else {
    const stepMps = site.acIntegralMps / 40;
    const density = tabulate(
      site.acPower,
      stepMps,
      Math.min(12000, Math.floor((2.5 * plan.wavelengthCm) / plan.prtMs / stepMps)),
    );
    const { widthRatio, speedRatio } = ratiosOf(density, stepMps);
    const measure = measurer(density);
    rows = cells.map(({ stretch, dcFactor }) => ({
      ...measure(stepMps * stretch, site.R * dcFactor),
      widthRatio: widthRatio * stretch,
      speedRatio: speedRatio * stretch,
    }));
  }
  const at = (share) =>
    Object.fromEntries(Object.keys(rows[0]).map((key) => [key, quantile(rows, share, (row) => row[key])]));
  return { median: at(0.5), p90: at(0.9), cells: rows };
}
