import { InputError } from '../errors.js';
import { checkFilterPulses, type Responses } from './bank.js';

/** A row for each output, and a column for each pulse. */
export type RealMatrix = readonly ArrayLike<number>[];
export type FilterMatrix = RealMatrix | { real: RealMatrix; imaginary: RealMatrix };

function checkedRows(matrix: RealMatrix | undefined, what: string): Float64Array[] {
  const pulses = typeof matrix?.[0] === 'object' ? matrix[0]?.length : 0;
  if (!matrix || !pulses)
    throw new InputError(
      `${what} must be an array of rows, each with a number for every pulse. Give a complex one as { real, imaginary }.`,
    );
  return Array.from(matrix, (row, r) => {
    if (row?.length !== pulses)
      throw new InputError(
        `${what} has ${pulses} numbers in row 0, but ${row?.length ?? 'none'} in row ${r}. Make its rows equally long.`,
      );
    const bad = Array.from(row).findIndex((value) => !Number.isFinite(value));
    if (bad >= 0)
      throw new InputError(
        `${what} needs a finite number in row ${r}, column ${bad}, not ${String(row[bad])}.`,
      );
    return Float64Array.from(row);
  });
}

/** The response of the filter y = H x, as the mean power of its outputs for a tone of unit power. */
export function matrixResponse(matrix: FilterMatrix): Responses {
  const parts = typeof matrix === 'object' && matrix !== null && 'real' in matrix ? matrix : undefined;
  const real = parts
    ? checkedRows(parts.real, "The filter's real part")
    : checkedRows(matrix as RealMatrix, 'The filter');
  const pulses = real[0].length;
  const imaginary = parts
    ? checkedRows(parts.imaginary, "The filter's imaginary part")
    : real.map(() => new Float64Array(pulses));
  if (imaginary.length !== real.length || imaginary[0].length !== pulses)
    throw new InputError(
      `The filter's real part is ${real.length} × ${pulses}, but its imaginary part is ${imaginary.length} × ${imaginary[0].length}.`,
    );
  checkFilterPulses(pulses);
  const at = (cycles: number): Float64Array => {
    const [cos, sin] = [Math.cos, Math.sin].map((wave) =>
      real[0].map((_, n) => wave(2 * Math.PI * cycles * n)),
    );
    let energy = 0;
    for (let row = 0; row < real.length; row++) {
      const [re, im] = [real[row], imaginary[row]];
      let i = 0;
      let q = 0;
      for (let n = 0; n < pulses; n++) {
        i += re[n] * cos[n] - im[n] * sin[n];
        q += re[n] * sin[n] + im[n] * cos[n];
      }
      energy += i * i + q * q;
    }
    return Float64Array.of(energy / real.length);
  };
  return { pulses, symmetric: !parts, at };
}
