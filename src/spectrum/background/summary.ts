import { greatest, range } from 'd3-array';
import { fromDb, toDb } from '../../decibels.js';
import { median } from '../../statistics/descriptive.js';
import type { Bands } from '../bands.js';
import { colourAt, type Background, type DwellSpectra } from './background.js';
import type { Colour } from './colour.js';
import { BACKGROUND } from './thresholds.js';

/** A recording's background in a kilobyte or so, for run.json and the report. */
export interface BackgroundSummary {
  /** The lists below have an entry for each run of this many gates. */
  gatesPerStep: number;
  gates: number;
  /** The outer edges of the gates, if their ranges are known. */
  rangesKm?: [number, number];
  nyquistMps: number;
  /** The white part. Absent if no gate shows it. */
  noiseDb?: number[];
  /** The typical part that is not white, over the ranges that have one. */
  colour?: ColourSummary;
  /**
   * With `colour`: a letter for each of VELOCITY_STEPS even steps from minus the Nyquist velocity to plus. "a" is the
   * white level, and each further letter LETTER_DB more.
   */
  levels?: string[];
  /** Where no gate is weak: how far the floor was allowed to fall from zero to the Nyquist velocity. */
  slopeDb?: number;
}

export interface ColourSummary {
  /** Its power over the white part's. */
  overNoiseDb: number;
  velocityMps: number;
  widthMps: number;
  /** Its highest level over the white level. */
  peakDb: number;
  /** The share of the ranges that have it. */
  share: number;
}

const RANGE_STEPS = 30;
const VELOCITY_STEPS = 59;
export const LETTER_DB = 2;

const tenths = (value: number): number => Math.round(10 * value) / 10;

/** Velocities are as shares of the Nyquist velocity, and wrap around it. */
function momentsOf({ excess, white }: Colour, bands: Bands): Omit<ColourSummary, 'share'> {
  let [power, lagI, lagQ, peak] = [0, 0, 0, 0];
  excess.forEach((level, at) => {
    const band = at % bands.count;
    const angle = ((at < bands.count ? 2 : -2) * Math.PI * bands.centres[band]) / bands.points;
    const part = (level * bands.widths[band]) / bands.points;
    power += part;
    lagI += part * Math.cos(angle);
    lagQ += part * Math.sin(angle);
    peak = Math.max(peak, level);
  });
  return {
    overNoiseDb: toDb(power / white),
    velocityMps: Math.atan2(lagQ, lagI) / Math.PI,
    widthMps: Math.sqrt(2 * Math.log(power / Math.hypot(lagI, lagQ))) / Math.PI,
    peakDb: toDb(1 + peak / white),
  };
}

function lettersOf(colour: Colour | undefined, { count, edges, points }: Bands, dopplerSign: number): string {
  const letters = range(VELOCITY_STEPS).map((step) => {
    const bin = dopplerSign * ((step + 0.5) / VELOCITY_STEPS - 0.5) * points;
    const band = Math.max(0, edges.findIndex((edge) => edge > Math.abs(bin)) - 1);
    const overDb = colour ? toDb(1 + colour.excess[bin < 0 ? count + band : band] / colour.white) : 0;
    return String.fromCharCode(97 + Math.min(25, Math.round(overDb / LETTER_DB)));
  });
  return letters.join('');
}

/** `backgrounds` are by dwell. The summary is of the beams whose background is most coloured. */
export function summariseBackground(
  dwells: readonly DwellSpectra[],
  backgrounds: readonly Background[],
  dopplerSign: number,
): BackgroundSummary {
  const background = greatest(backgrounds, ({ colours }) => colours.filter(Boolean).length) ?? backgrounds[0];
  const { beam, nyquistMps } = dwells[backgrounds.indexOf(background)];
  const { bands } = beam.spectra;
  const { noise, isNoiseKnown, colours, slope } = background;
  const gatesPerStep = Math.ceil(noise.length / RANGE_STEPS);
  const firstGates = range(0, noise.length, gatesPerStep);
  const named = colours
    .flatMap((colour) => (colour ? [momentsOf(colour, bands)] : []))
    .filter(({ overNoiseDb }) => 1 + fromDb(overNoiseDb) > fromDb(BACKGROUND.namedDb));
  const typical = (key: keyof (typeof named)[number], scale = 1): number =>
    Number((scale * median(named.map((each) => each[key]))).toFixed(2));
  return {
    gatesPerStep,
    gates: noise.length,
    nyquistMps,
    ...(isNoiseKnown && {
      noiseDb: firstGates.map((gate) => tenths(toDb(median(noise.subarray(gate, gate + gatesPerStep))))),
    }),
    ...(named.length && {
      colour: {
        overNoiseDb: typical('overNoiseDb'),
        velocityMps: typical('velocityMps', dopplerSign * nyquistMps),
        widthMps: typical('widthMps', nyquistMps),
        peakDb: typical('peakDb'),
        share: Number((named.length / colours.length).toFixed(2)),
      },
      levels: firstGates.map((gate) => lettersOf(colourAt(background, gate), bands, dopplerSign)),
    }),
    ...(slope && { slopeDb: tenths(slope.fallDb) }),
  };
}

/** Whether it is spread too evenly over the Nyquist interval, and is too low, to be called an echo. */
export function isSlopingNoise({ widthMps, peakDb }: ColourSummary, nyquistMps: number): boolean {
  return widthMps > BACKGROUND.noiseWidthShare * nyquistMps && peakDb < BACKGROUND.mostSlopeDb;
}
