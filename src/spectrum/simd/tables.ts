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

/** The byte at which `transform` leaves each bin: its digits in reverse, with a last one of base 2 if need be. */
export const binPlaces = memo((points: number): Uint32Array => {
  const places = new Uint32Array(points);
  for (let known = 1; known < points; known *= 4) {
    const digitBytes = 32 * Math.max(points / known / 4, 1);
    for (let bin = known; bin < Math.min(4 * known, points); bin++)
      places[bin] = places[bin - known] + digitBytes;
  }
  return places;
});
