import FFT from 'fft.js';
import { fromDb } from '../decibels.js';
import { memo } from '../memo.js';
import type { ClutterSpectrum } from '../model/constants.js';
import { acDb, acMoments } from '../model/shape.js';
import type { Random } from '../statistics/random.js';

/** What one gate receives. Powers are linear, as mean |I + jQ|². */
export interface Echoes {
  noisePower: number;
  /** `power` is that of DC and AC together. `broadeningMps` is the width that a rotating antenna adds. */
  clutter?: { spectrum: ClutterSpectrum; power: number; broadeningMps?: number };
  /** A Gaussian spectrum, as of rain. */
  weather?: { power: number; velocityMps: number; widthMps: number };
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

/** The I/Q of one gate, interleaved. Positive velocity is positive frequency. */
export function simulateEchoes(
  echoes: Echoes,
  pulses: number,
  nyquistMps: number,
  random: Random,
): Float64Array {
  const points = Math.max(MIN_FINE_POINTS, 2 ** Math.ceil(Math.log2(OVERSAMPLING * pulses)));
  const { fft, power, spectrum, series } = workspace(points);
  const stepMps = (2 * nyquistMps) / points;
  const { clutter, weather, target } = echoes;
  const lines = target ? [target] : [];
  let whitePower = echoes.noisePower;
  power.fill(0);

  if (clutter) {
    const { spectrum: shape, broadeningMps = 0 } = clutter;
    const broadening = gaussian(broadeningMps / stepMps);
    const peakDensity = clutter.power / (shape.R + acMoments(shape, nyquistMps).power);
    whitePower += peakDensity * fromDb(-shape.c) * 2 * nyquistMps;
    for (let k = 0; k < points / 2; k++) {
      const part = peakDensity * stepMps * fromDb(acDb(shape, k * stepMps));
      if (part < (NEGLIGIBLE * whitePower) / points) break;
      spread(power, part, k, broadening);
      if (k) spread(power, part, -k, broadening);
    }
    if (broadeningMps) spread(power, peakDensity * shape.R, 0, broadening);
    else lines.push({ power: peakDensity * shape.R, velocityMps: 0 });
  }
  if (weather)
    spread(
      power,
      weather.power,
      Math.round(weather.velocityMps / stepMps),
      gaussian(weather.widthMps / stepMps),
    );

  const iq = new Float64Array(2 * pulses);
  if (clutter || weather) {
    for (let k = 0; k < points; k++) {
      // The inverse transform divides by the number of points.
      const amplitude = points * Math.sqrt(power[k] / 2);
      spectrum[2 * k] = amplitude && amplitude * random.normal();
      spectrum[2 * k + 1] = amplitude && amplitude * random.normal();
    }
    fft.inverseTransform(series, spectrum);
    iq.set(series.subarray(0, iq.length));
  }
  const sigma = Math.sqrt(whitePower / 2);
  for (let i = 0; i < iq.length; i++) iq[i] += sigma * random.normal();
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
