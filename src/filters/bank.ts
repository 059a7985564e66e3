import { UsageError } from '../errors.js';
import { memo } from '../memo.js';
import { FAMILIES, type Family } from './families.js';
import { FILTER } from './thresholds.js';

export const DEFAULT_FILTER_PULSES = 64;
export const FILTER_PULSES_RANGE: [number, number] = [4, 512];

/** Some fixed linear filters on the same number of pulses. */
export interface Responses {
  pulses: number;
  /** Whether each treats +v and −v alike, as a real matrix does. */
  symmetric: boolean;
  /** The share of a tone's power that each filter leaves. The tone turns by `cycles` from pulse to pulse. */
  at: (cycles: number) => Float64Array;
}

export interface Filter {
  /** As `regression-3` or `hann-5`. */
  name: string;
  family: string;
  /** The order, or the number of bins. */
  size: number;
  /** The number of polynomials or bins that it removes. */
  removed: number;
  /** The share of white noise that it leaves. */
  noiseShare: number;
}

/** The filters of every family, each family from its mildest. */
export interface FilterBank extends Responses {
  filters: readonly Filter[];
}

export function checkFilterPulses(pulses: number): void {
  const [least, most] = FILTER_PULSES_RANGE;
  if (!Number.isInteger(pulses) || pulses < least || pulses > most)
    throw new UsageError(`A filter needs a whole number of pulses from ${least} to ${most}, not ${pulses}.`);
}

function dot(x: Float64Array, y: Float64Array): number {
  let sum = 0;
  for (let n = 0; n < x.length; n++) sum += x[n] * y[n];
  return sum;
}

/**
 * Subtracts from `x` its projection on a unit vector, and returns the energy that is left. Summing what is left stays
 * accurate to some 300 dB, where subtracting the projection's energy would fail at 150.
 */
function remove(x: Float64Array, unit: Float64Array): number {
  const along = dot(x, unit);
  let energy = 0;
  for (let n = 0; n < x.length; n++) {
    x[n] -= along * unit[n];
    energy += x[n] * x[n];
  }
  return energy;
}

function normalised(x: Float64Array): Float64Array {
  const length = Math.sqrt(dot(x, x));
  return x.map((value) => value / length);
}

/** A family's window, of unit energy, its orthonormal vectors, and its filters. */
function build(
  family: Family,
  pulses: number,
): { window: Float64Array; basis: Float64Array[]; filters: Filter[] } {
  const turns = Float64Array.from({ length: pulses }, (_, n) => (2 * Math.PI * n) / pulses);
  const window = normalised(turns.map((turn) => family.window(turn)));
  const basis: Float64Array[] = [];
  const filters: Filter[] = [];
  for (let removed = 1, noiseShare = 1; removed <= Math.min(pulses / 2, FILTER.mostRemoved); removed++) {
    const vector = turns.map((turn, n) => family.vector(removed - 1, turn, basis.at(-1)?.[n] ?? 0));
    // A second pass of Gram–Schmidt takes out the rounding of the first.
    for (const unit of [...basis, ...basis]) remove(vector, unit);
    const unit = normalised(vector);
    basis.push(unit);
    noiseShare -= unit.reduce((sum, value, n) => sum + (value * window[n]) ** 2, 0);
    const size = family.size(removed);
    if (size !== undefined)
      filters.push({ name: `${family.name}-${size}`, family: family.name, size, removed, noiseShare });
  }
  return { window, basis, filters };
}

/** Every filter that is tried on so many pulses. */
export const filterBank = memo((pulses: number): FilterBank => {
  checkFilterPulses(pulses);
  const families = FAMILIES.map((family) => build(family, pulses));
  const filters = families.flatMap((family) => family.filters);
  const [tone, part] = [new Float64Array(pulses), new Float64Array(pulses)];
  const at = (cycles: number): Float64Array => {
    const shares = new Float64Array(filters.length);
    // The filters are real, so I and Q pass through them apart.
    for (const wave of [Math.cos, Math.sin]) {
      for (let n = 0; n < pulses; n++) tone[n] = wave(2 * Math.PI * cycles * n);
      let index = 0;
      for (const { window, basis, filters: own } of families) {
        for (let n = 0; n < pulses; n++) part[n] = window[n] * tone[n];
        let done = 0;
        for (const { removed } of own) {
          let energy = 0;
          while (done < removed) energy = remove(part, basis[done++]);
          shares[index++] += energy;
        }
      }
    }
    return shares;
  };
  // Every spectrum is summed over the same frequencies.
  return { pulses, symmetric: true, filters, at: memo(at) };
});
