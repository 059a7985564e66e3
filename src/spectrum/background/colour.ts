import { DB_PER_LN, fromDb } from '../../decibels.js';
import { mean, quantile, quantiles } from '../../statistics/descriptive.js';
import { medianOverMean } from '../../statistics/gamma.js';
import { fitLine } from '../../statistics/line.js';
import { spectrumAt, type Bands } from '../bands.js';
import type { BeamSpectra } from '../beam.js';
import { firstFarBand, type GateLevels } from './floors.js';
import { BACKGROUND } from './thresholds.js';

// The part of the background that is not white: insects, rain, or noise that the receiver's filters have shaped.

/** Each array has a value for each band at positive frequency, and then for each at negative. Levels are linear. */
export interface Colour {
  /** What stands over the white level. */
  excess: Float64Array;
  /** Its standard deviation from gate to gate. */
  scatter: Float64Array;
  /** The most that one gate's share of it can be. */
  ceiling: Float64Array;
  /** The highest excess at the speeds of the clutter, on the side that has less. */
  underClutter: number;
  white: number;
}

/** The median of some gates' spectra, laid out as a Colour's arrays. */
export interface TypicalSpectrum {
  bands: Bands;
  levels: Float64Array;
  /** The upper quartile. */
  upper: Float64Array;
  /** How much the gates differ in each band, beyond a periodogram's own scatter, as a share of the level. */
  spreads: Float64Array;
  /** The standard error of each band's level, as a share of it. */
  errors: Float64Array;
}

/** For normal values, the quartiles lie this many standard deviations apart, and a median errs this much more than a mean. */
const QUARTILE_SPAN = 1.349;
const MEDIAN_ERROR = 1.253;

/** The gates' dwells must share one grid. With `relative`, each gate is taken over its own bins beside the DC line. */
export function typicalSpectrum(
  beams: readonly BeamSpectra[],
  gates: readonly GateLevels[],
  relative = false,
): TypicalSpectrum {
  const { bands, averages } = beams[gates[0].dwell].spectra;
  const own = gates.map(({ dwell, gate, isWhite }) =>
    isWhite ? undefined : spectrumAt(beams[dwell].spectra, beams[dwell].echo[gate]).values,
  );
  const [levels, upper, spreads, errors] = [0, 1, 2, 3].map(() => new Float64Array(2 * bands.count));
  const units = own.map((spectrum) =>
    relative && spectrum ? topOf(spectrum.subarray(0, 2 * bands.count)) : 1,
  );
  const values = new Float64Array(gates.length);
  for (let at = 0; at < levels.length; at++) {
    const independent = bands.independent[at % bands.count] * averages;
    const medianShare = medianOverMean(independent);
    for (let i = 0; i < gates.length; i++) {
      const spectrum = own[i];
      values[i] = (spectrum ? spectrum[at] / medianShare : gates[i].power) / units[i];
    }
    const [low, middle, high] = quantiles(values, [0.25, 0.5, 0.75]);
    spreads[at] =
      Math.sqrt(Math.max(0, ((high - low) / (QUARTILE_SPAN * middle)) ** 2 - 1 / independent)) || 0;
    levels[at] = middle;
    upper[at] = high;
    errors[at] = MEDIAN_ERROR / Math.sqrt(independent * gates.length);
  }
  return { bands, levels, upper, spreads, errors };
}

function foldedAt(levels: Float64Array, band: number): number {
  return (levels[band] + levels[levels.length / 2 + band]) / 2;
}

/** The level beside the DC line. */
function topOf(levels: Float64Array): number {
  return mean([0, 1, 2, 3].map((band) => foldedAt(levels, band)));
}

/** The first band of one side in which the weak gates hold more than their own clutter; `count` if there is none. */
function clearFrom(weak: TypicalSpectrum, strong: TypicalSpectrum, side: number): number {
  const { count, centres } = weak.bands;
  const scale = (fromDb(BACKGROUND.overClutterDb) * topOf(weak.levels)) / topOf(strong.levels);
  let band = 0;
  for (let halfway = 0; band < count; band++) {
    while (centres[halfway + 1] <= centres[band] / 2) halfway++;
    if (weak.levels[side + band] > scale * foldedAt(strong.upper, halfway)) break;
  }
  // An echo away from zero begins at the foot of its flank.
  while (band > 0 && band < count && weak.levels[side + band - 1] < weak.levels[side + band]) band--;
  return band;
}

interface Edge {
  band: number;
  level: number;
  spread: number;
}

/** The background just outside the clutter, on one side. */
function edgeOf({ bands, levels, spreads }: TypicalSpectrum, side: number, band: number): Edge {
  let [bins, level, spread] = [0, 0, 0];
  for (let at = band; at < bands.count && bins < Math.min(BACKGROUND.edgeBins, bands.points / 32); at++) {
    bins += bands.widths[at];
    level += bands.widths[at] * levels[side + at];
    spread += bands.widths[at] * spreads[side + at];
    band = at + 1;
  }
  return { band, level: level / bins, spread: spread / bins };
}

function isColoured({ bands, levels, errors }: TypicalSpectrum, white: number, at: number): boolean {
  const share = levels[at] / white - 1;
  return (
    // The median of a few bins is too far from normal to test.
    bands.widths[at % bands.count] > 2 &&
    share > Math.max(BACKGROUND.colouredSigma * errors[at], fromDb(BACKGROUND.colouredDb) - 1)
  );
}

function withCeiling(excess: Float64Array, scatter: Float64Array, count: number): Float64Array {
  // The echo's velocity varies too, so a gate may have in one band what its patch has in the next.
  return excess.map((_, at) => {
    const near = [at % count ? at - 1 : at, at, (at + 1) % count ? at + 1 : at];
    return fromDb(BACKGROUND.ceilingDb) * Math.max(...near.map((each) => excess[each] + scatter[each]));
  });
}

/** What a patch's weakest gates hold besides white noise and their own clutter, if anything. */
export function colourOf(weak: TypicalSpectrum, strong: TypicalSpectrum): Colour | undefined {
  const { bands, levels, spreads } = weak;
  const { count, centres } = bands;
  const far = firstFarBand(bands);
  const white = quantile([...levels.subarray(far, count), ...levels.subarray(count + far)], 0.25);
  const sides = [0, count];
  const clear = sides.map((side) => clearFrom(weak, strong, side));
  if (!levels.some((_, at) => at % count >= clear[Number(at >= count)] && isColoured(weak, white, at)))
    return undefined;

  const edges = sides.map((side, i): Edge =>
    clear[i] < count ? edgeOf(weak, side, clear[i]) : { band: count, level: white, spread: 0 },
  );
  const edgeBins = clear.map((band, i) => centres[band < count ? band : clear[1 - i]]);
  const [excess, scatter] = [0, 1].map(() => new Float64Array(2 * count));
  sides.forEach((side, i) => {
    const [own, other] = [edges[i], edges[1 - i]];
    for (let band = 0; band < count; band++) {
      // Under the weak gates' own clutter, the background is a straight line in dB from one edge to the other.
      const across = Math.max(0, edgeBins[i] - centres[band]) / (edgeBins[0] + edgeBins[1]);
      const isInside = band < own.band;
      const level = isInside ? own.level ** (1 - across) * other.level ** across : levels[side + band];
      excess[side + band] = Math.max(0, level - white);
      const spread = isInside ? Math.max(own.spread, across && other.spread) : spreads[side + band];
      scatter[side + band] = Math.min(spread * level, 2 * excess[side + band]);
    }
  });
  const depth = topOf(strong.levels) / fromDb(BACKGROUND.clutterDepthDb);
  let underClutter = 0;
  for (let band = 0; band < count && (!band || foldedAt(strong.levels, band) > depth); band++)
    underClutter = Math.max(underClutter, Math.min(excess[band], excess[count + band]));
  return { excess, scatter, ceiling: withCeiling(excess, scatter, count), underClutter, white };
}

export interface Slope {
  /** From zero to the Nyquist velocity. */
  fallDb: number;
  /** By band, what stands over the floor's lowest level, as a share of the far bands' level. */
  excess: Float64Array;
}

/**
 * Where no gate is weak, a floor that falls toward the Nyquist velocity is taken as a cosine in dB, which is the
 * simplest shape that a filter can give it.
 */
export function slopeOf(strong: TypicalSpectrum): Slope | undefined {
  const { count, centres, points } = strong.bands;
  const cosines = centres.map((centre) => Math.cos((2 * Math.PI * centre) / points));
  const first = firstFarBand(strong.bands);
  const far = cosines.subarray(first);
  const [, slopeLn] = fitLine(
    far,
    far.map((_, i) => Math.log(foldedAt(strong.levels, first + i))),
  );
  const middle = mean(far);
  const error =
    mean(strong.errors.subarray(first, count)) / Math.SQRT2 / Math.hypot(...far.map((x) => x - middle));
  const fallDb = 2 * DB_PER_LN * slopeLn;
  if (!(
    slopeLn > BACKGROUND.colouredSigma * error &&
    fallDb > BACKGROUND.colouredDb &&
    fallDb < BACKGROUND.mostSlopeDb
  ))
    return undefined;
  const levelAt = (cosine: number): number => Math.exp(slopeLn * (cosine - middle));
  return { fallDb, excess: cosines.map((cosine) => levelAt(cosine) - levelAt(-1)) };
}
