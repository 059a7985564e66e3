import { memo } from '../../memo.js';

/** Twiddle factors in the order that the kernel's `transform` reads them. */
export const twiddleTable = memo((points: number): Float32Array => {
  const table: number[] = [];
  for (let size = points; size > 4; size /= 4) {
    for (let j = 0; j < size / 4; j++) {
      for (let power = 1; power <= 3; power++) {
        const angle = (-2 * Math.PI * j * power) / size;
        table.push(Math.cos(angle), Math.sin(angle));
      }
    }
  }
  return Float32Array.from(table);
});

/** The byte at which `transform` leaves each bin. */
export const binPlaces = memo((points: number): Uint32Array => {
  return Uint32Array.from({ length: points }, (_, bin) => {
    let place = 0;
    for (let size = points, rest = bin; size > 1;) {
      const radix = Math.min(size, 4);
      size /= radix;
      place += (rest % radix) * size;
      rest = Math.floor(rest / radix);
    }
    return 32 * place;
  });
});
