import FFT from 'fft.js';
import { fromDb } from '../decibels.js';
import { memo } from '../memo.js';
import type { ClutterSpectrum } from '../model/constants.js';
import { acDb, acMoments } from '../model/shape.js';
import type { Random } from '../statistics/random.js';

export interface Clutter {
  spectrum: ClutterSpectrum;
  /** Of DC and AC together. */
  power: number;
  /** AC power over its peak, linear. It replaces eq 3, and `spectrum` then gives only R and c. */
  acPower?: (speedMps: number) => number;
  /** The integral of `acPower` over all velocities, where it is known, to save summing it. */
  acIntegralMps?: number;
  /** From 0 to below 1: the share by which gusts swing the AC part's amplitude and width. */
  gustDepth?: number;
  /** The width that a rotating antenna adds. */
  broadeningMps?: number;
}

/** A Gaussian spectrum, as of rain. */
export interface Weather {
  power: number;
  velocityMps: number;
  widthMps: number;
}

/** What one gate receives. Powers are linear, as mean |I + jQ|². */
export interface Echoes {
  noisePower: number;
  clutter?: Clutter;
  /** Leaves the noise and the floor out of the samples, for a caller that adds its own. */
  noiseless?: boolean;
  weather?: Weather | Weather[];
  /** A steady line: a vehicle, or at zero velocity a tower. */
  target?: { power: number; velocityMps: number };
}

/** A series from its own bins would be periodic and have no leakage, which flatters a fit. It is cut from a longer one. */
const OVERSAMPLING = 4;
/** The spectrum must be fine enough for the narrowest clutter even when the dwell is short. */
const MIN_FINE_POINTS = 16384;
/** Coloured power 40 dB under the white level is left out. */
const NEGLIGIBLE = 1e-4;

const workspace = memo((points: number) => ({
  fft: new FFT(points),
  power: new Float64Array(points),
  spectrum: new Float64Array(2 * points),
  series: new Float64Array(2 * points),
}));

/** Spectrum width from antenna rotation at low elevation, for a Gaussian beam (Doviak and Zrnić, 1993). */
export function rotationWidthMps(
  rotationDegPerS: number,
  beamwidthDeg: number,
  wavelengthCm: number,
): number {
  return (
    (Math.abs(rotationDegPerS) * (wavelengthCm / 100) * Math.sqrt(Math.LN2)) / (2 * Math.PI * beamwidthDeg)
  );
}

/** A Gaussian of unit sum, out to eight widths on either side. One narrower than a bin is a single bin. */
function gaussian(widthBins: number): Float64Array {
  const reach = Math.ceil(8 * widthBins);
  const shape = Float64Array.from({ length: 2 * reach + 1 }, (_, i) =>
    i === reach ? 1 : Math.exp(-0.5 * ((i - reach) / widthBins) ** 2),
  );
  const sum = shape.reduce((x, y) => x + y);
  return shape.map((value) => value / sum);
}

/** Spreads some power about a bin of a spectrum that wraps, as aliasing does. */
function spread(power: Float64Array, total: number, bin: number, shape: Float64Array): void {
  const first = bin - (shape.length >> 1);
  for (let i = 0; i < shape.length; i++) power[(first + i) & (power.length - 1)] += total * shape[i];
}

/** The integral of a shape over both signs of velocity, out to some steps from zero. */
export function acIntegral(acPower: (speedMps: number) => number, stepMps: number, steps: number): number {
  let sum = -stepMps * acPower(0);
  for (let k = 0; k < steps; k++) sum += 2 * stepMps * acPower(k * stepMps);
  return sum;
}

/** Adds clutter's AC part to a fine spectrum. Returns the powers of its white floor and of its steady DC line. */
function addClutter(
  power: Float64Array,
  clutter: Clutter,
  noisePower: number,
  nyquistMps: number,
): { floorPower: number; dcPower: number } {
  const { spectrum, broadeningMps = 0 } = clutter;
  const { acPower = (speedMps: number) => fromDb(acDb(spectrum, speedMps)) } = clutter;
  const points = power.length;
  const stepMps = (2 * nyquistMps) / points;
  const acIntegralMps =
    clutter.acIntegralMps ??
    (clutter.acPower ? acIntegral(acPower, stepMps, points / 2) : acMoments(spectrum, nyquistMps).power);
  const peakDensity = clutter.power / (spectrum.R + acIntegralMps);
  const floorPower = peakDensity * fromDb(-spectrum.c) * 2 * nyquistMps;
  const broadening = gaussian(broadeningMps / stepMps);
  for (let k = 0; k < points / 2; k++) {
    const part = peakDensity * stepMps * acPower(k * stepMps);
    if (part < (NEGLIGIBLE * (noisePower + floorPower)) / points) break;
    spread(power, part, k, broadening);
    if (k) spread(power, part, -k, broadening);
  }
  if (broadeningMps) spread(power, peakDensity * spectrum.R, 0, broadening);
  return { floorPower, dcPower: broadeningMps ? 0 : peakDensity * spectrum.R };
}

/** A periodic Gaussian series with the given power in each bin. */
export function drawSeries(power: Float64Array, random: Random): Float64Array {
  const { fft, spectrum, series } = workspace(power.length);
  for (let k = 0; k < power.length; k++) {
    // The inverse transform divides by the number of points.
    const amplitude = power.length * Math.sqrt(power[k] / 2);
    spectrum[2 * k] = amplitude && amplitude * random.normal();
    spectrum[2 * k + 1] = amplitude && amplitude * random.normal();
  }
  fft.inverseTransform(series, spectrum);
  return series;
}

/**
 * Adds a series whose amplitude and speed are both multiplied by 1 + depth · sin θ, where θ makes one to three turns
 * in the dwell. The mean power is unchanged.
 */
function addInGusts(iq: Float64Array, series: Float64Array, depth: number, random: Random): void {
  const turnPerPulse = (2 * Math.PI * random.uniform(1, 3)) / (iq.length / 2);
  const phase = random.uniform(0, 2 * Math.PI);
  const norm = 1 / Math.sqrt(1 + depth ** 2 / 2);
  for (let pulse = 0, time = 1; pulse < iq.length / 2; pulse++) {
    const gust = 1 + depth * Math.sin(phase + turnPerPulse * pulse);
    const t = time % 1;
    for (let part = 0; part < 2; part++) {
      // Lagrange's cubic through the four nearest samples.
      const at = 2 * Math.floor(time) + part;
      const outer = ((t * (t - 1)) / 6) * ((t + 1) * series[at + 4] - (t - 2) * series[at - 2]);
      const inner = (((t + 1) * (t - 2)) / 2) * ((t - 1) * series[at] - t * series[at + 2]);
      iq[2 * pulse + part] += norm * gust * (outer + inner);
    }
    time += gust;
  }
}

/** The I/Q of one gate, interleaved. Positive velocity is positive frequency. */
export function simulateEchoes(
  echoes: Echoes,
  pulses: number,
  nyquistMps: number,
  random: Random,
): Float64Array {
  const points = Math.max(MIN_FINE_POINTS, 2 ** Math.ceil(Math.log2(OVERSAMPLING * pulses)));
  const power = workspace(points).power.fill(0);
  const stepMps = (2 * nyquistMps) / points;
  const { clutter, target } = echoes;
  const weather = [echoes.weather ?? []].flat();
  const lines = target ? [target] : [];
  const iq = new Float64Array(2 * pulses);
  let whitePower = echoes.noisePower;

  if (clutter) {
    const { floorPower, dcPower } = addClutter(power, clutter, echoes.noisePower, nyquistMps);
    whitePower += floorPower;
    if (!clutter.broadeningMps) lines.push({ power: dcPower, velocityMps: 0 });
    if (clutter.gustDepth) {
      addInGusts(iq, drawSeries(power, random), clutter.gustDepth, random);
      power.fill(0);
    }
  }
  for (const each of weather)
    spread(power, each.power, Math.round(each.velocityMps / stepMps), gaussian(each.widthMps / stepMps));
  if (weather.length || (clutter && !clutter.gustDepth)) {
    const series = drawSeries(power, random);
    for (let i = 0; i < iq.length; i++) iq[i] += series[i];
  }
  const sigma = Math.sqrt(whitePower / 2);
  if (!echoes.noiseless) for (let i = 0; i < iq.length; i++) iq[i] += sigma * random.normal();
  for (const line of lines) addLine(iq, line.power, (Math.PI * line.velocityMps) / nyquistMps, random);
  return iq;
}

function addLine(iq: Float64Array, power: number, turnPerPulse: number, random: Random): void {
  const phase = random.uniform(0, 2 * Math.PI);
  const cos = Math.cos(turnPerPulse);
  const sin = Math.sin(turnPerPulse);
  let i = Math.sqrt(power) * Math.cos(phase);
  let q = Math.sqrt(power) * Math.sin(phase);
  for (let at = 0; at < iq.length; at += 2) {
    iq[at] += i;
    iq[at + 1] += q;
    const next = i * cos - q * sin;
    q = i * sin + q * cos;
    i = next;
  }
}
