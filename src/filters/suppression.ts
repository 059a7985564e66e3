import { toDb } from '../decibels.js';
import type { Responses } from './bank.js';
import { FILTER } from './thresholds.js';

/** A spectrum that is alike at +v and −v. Its parts may be in any one unit of power. */
export interface SymmetricSpectrum {
  /** Power per m/s. What lies beyond the Nyquist velocity is aliased. */
  density?: (speedMps: number) => number;
  /** The power of a steady line at zero velocity. */
  dcPower?: number;
  /** The power of a level floor, over all velocities. */
  floorPower?: number;
  /** The width of a Gaussian with which the rest is convolved, as by a rotating antenna. */
  broadeningMps?: number;
}

/** Near zero, the frequencies summed over differ by this share. Far from it, there are 8 to a DFT bin of the filter. */
const STEP = 0.02;
const SLOWEST_CYCLES = 1e-8;
const ALIASES = 8;
/** A Gaussian is followed out to this many widths, where it is 310 dB down. */
const GAUSSIAN_REACH = 12;

/** Frequencies from 0 to half a cycle a pulse: evenly spaced in their logarithm near zero, and evenly far from it. */
interface Grid {
  cycles: Float64Array;
  /** The index of the last one that is not above a frequency. */
  below: (cycles: number) => number;
}

function gridOf(pulses: number): Grid {
  const bend = 1 / (8 * pulses * STEP);
  const placeOf = (cycles: number): number => Math.log(Math.expm1(cycles / bend)) / STEP;
  const first = placeOf(SLOWEST_CYCLES);
  const last = Math.ceil(placeOf(0.5) - first) + 1;
  return {
    cycles: Float64Array.from(
      { length: last + 1 },
      (_, i) => i && Math.min(0.5, bend * Math.log1p(Math.exp((first + i - 1) * STEP))),
    ),
    below: (cycles) => Math.min(last - 1, Math.max(0, Math.floor(placeOf(cycles) - first) + 1)),
  };
}

/** Spreads the power at each frequency as a Gaussian, sharing each piece between the two frequencies beside it. */
function broadened(
  powers: Float64Array,
  { cycles, below }: Grid,
  widthCycles: number,
  pulses: number,
): Float64Array {
  const perWidth = 8 + Math.ceil(4 * pulses * Math.min(widthCycles, 1));
  const spread = new Float64Array(powers.length);
  for (let step = -GAUSSIAN_REACH * perWidth; step <= GAUSSIAN_REACH * perWidth; step++) {
    const share = Math.exp(-0.5 * (step / perWidth) ** 2) / Math.sqrt(2 * Math.PI) / perWidth;
    powers.forEach((power, i) => {
      if (!power) return;
      const moved = cycles[i] + (Math.min(widthCycles, 1) * step) / perWidth;
      const aliased = Math.abs(moved - Math.round(moved));
      const to = below(aliased);
      const along = (aliased - cycles[to]) / (cycles[to + 1] - cycles[to]);
      spread[to] += power * share * (1 - along);
      spread[to + 1] += power * share * along;
    });
  }
  return spread;
}

/** The power about each frequency of the grid, of both signs together. */
function powersOf(spectrum: SymmetricSpectrum, grid: Grid, nyquistMps: number, pulses: number): Float64Array {
  const { density = () => 0, dcPower = 0, floorPower = 0, broadeningMps } = spectrum;
  const { cycles } = grid;
  const spanMps = 2 * nyquistMps;
  // The trapezium rule, doubled for the two signs.
  const shares = cycles.map((own, i) => (cycles[i + 1] ?? own) - (cycles[i - 1] ?? own));
  const powers = cycles.map((own, i) => {
    let sum = 0;
    for (let alias = -ALIASES; alias <= ALIASES; alias++) sum += density(Math.abs(own + alias) * spanMps);
    return sum * shares[i] * spanMps + (i ? 0 : dcPower);
  });
  const clutter = broadeningMps ? broadened(powers, grid, broadeningMps / spanMps, pulses) : powers;
  return clutter.map((power, i) => power + floorPower * shares[i]);
}

/** The suppression by a filter that leaves some share of the power. */
export function suppressionDb(shareLeft: number): number {
  return Math.min(-toDb(shareLeft), FILTER.mostSuppressionDb);
}

/** For each spectrum, each filter's suppression in dB: the power that goes in over the power that is left. */
export function suppressionsDb(
  responses: Responses,
  spectra: readonly SymmetricSpectrum[],
  nyquistMps: number,
): Float64Array[] {
  const grid = gridOf(responses.pulses);
  const shares = Array.from(grid.cycles, (cycles) => {
    const above = responses.at(cycles);
    return responses.symmetric
      ? above
      : responses.at(-cycles).map((below, filter) => (above[filter] + below) / 2);
  });
  return spectra.map((spectrum) => {
    const powers = powersOf(spectrum, grid, nyquistMps, responses.pulses);
    const total = powers.reduce((x, y) => x + y);
    return shares[0].map((_, filter) =>
      suppressionDb(powers.reduce((sum, power, i) => sum + power * shares[i][filter], 0) / total),
    );
  });
}
