import { decode, isPlain, type Coding } from './coding.js';

// Every array format is read the same way: it yields pieces, and the overlap of each with a wanted region is copied.

/** A rectangular part of an array: its first index and its length on each axis. */
export interface Box {
  start: number[];
  count: number[];
}

/** A box that is wanted, and where it goes. */
export interface Region extends Box {
  /** Begins with the box's first element. The imaginary part of a complex element follows its real part. */
  target: Float32Array | Float64Array;
  /** The step in `target` for each axis. */
  strides: number[];
}

/** A box of stored numbers, such as one HDF5 chunk. */
export interface Piece extends Box {
  values: ArrayLike<number>;
  /** The step in `values` for each axis. */
  strides: number[];
  /** Where an element's real and imaginary parts lie within it. A part that is stored elsewhere is undefined. */
  parts: (number | undefined)[];
}

export function product(numbers: readonly number[]): number {
  return numbers.reduce((x, y) => x * y, 1);
}

export function wholeBox(shape: readonly number[]): Box {
  return { start: shape.map(() => 0), count: [...shape] };
}

/** Strides of a packed array whose elements are `width` scalars each. */
export function stridesOf(shape: readonly number[], width: number, firstFastest: boolean): number[] {
  return shape.map((_, axis) => width * product(firstFastest ? shape.slice(0, axis) : shape.slice(axis + 1)));
}

export function overlaps(x: Box, y: Box): boolean {
  return x.start.every(
    (start, axis) => start < y.start[axis] + y.count[axis] && y.start[axis] < start + x.count[axis],
  );
}

export function overlapOf(x: Box, y: Box): Box | undefined {
  if (!overlaps(x, y)) return undefined;
  const start = x.start.map((first, axis) => Math.max(first, y.start[axis]));
  const count = start.map(
    (first, axis) => Math.min(x.start[axis] + x.count[axis], y.start[axis] + y.count[axis]) - first,
  );
  return { start, count };
}

export function boundingBox(boxes: readonly Box[]): Box {
  const start = boxes[0].start.map((_, axis) =>
    boxes.reduce((least, box) => Math.min(least, box.start[axis]), Infinity),
  );
  const count = start.map(
    (first, axis) =>
      boxes.reduce((most, box) => Math.max(most, box.start[axis] + box.count[axis]), 0) - first,
  );
  return { start, count };
}

/** One direction of a copy: how many steps, and the length of a step in the source and in the target. */
interface Direction {
  count: number;
  from: number;
  to: number;
}

/** An inner loop shorter than this costs more to start than to run. */
const SHORT_LOOP = 8;
const ONE_STEP: Direction = { count: 1, from: 0, to: 0 };

/** What holds throughout the copy of a piece. */
interface Copy {
  values: ArrayLike<number>;
  target: Region['target'];
  /** From the number that is copied to the imaginary part beside it, if that is copied too; otherwise 0. */
  toImaginary: number;
  coding: Coding | undefined;
}

function copyRows(copy: Copy, from: number, to: number, [outer, ...others]: readonly Direction[]): void {
  if (others.length > 1) {
    for (let i = 0; i < outer.count; i++) copyRows(copy, from + i * outer.from, to + i * outer.to, others);
    return;
  }
  const { values, target, toImaginary, coding } = copy;
  const { count, from: fromStep, to: toStep } = others[0];
  for (let row = 0; row < outer.count; row++) {
    let source = from + row * outer.from;
    let at = to + row * outer.to;
    for (let i = 0; i < count; i++, source += fromStep, at += toStep) {
      const value = values[source];
      target[at] = coding ? decode(value, coding) : value;
      if (!toImaginary) continue;
      const imaginary = values[source + toImaginary];
      target[at + 1] = coding ? decode(imaginary, coding) : imaginary;
    }
  }
}

/** Copies what a piece holds of a region, decoding it on the way. */
export function copyOverlap(piece: Piece, region: Region, coding?: Coding): void {
  const overlap = overlapOf(piece, region);
  if (!overlap) return;
  const directions: Direction[] = [];
  let [from, to] = [0, 0];
  overlap.start.forEach((first, axis) => {
    const count = overlap.count[axis];
    from += (first - piece.start[axis]) * piece.strides[axis];
    to += (first - region.start[axis]) * region.strides[axis];
    if (count > 1) directions.push({ count, from: piece.strides[axis], to: region.strides[axis] });
  });
  // The shortest steps go innermost, for the cache's sake.
  const cost = ({ count, from, to }: Direction): number =>
    count < SHORT_LOOP ? Number.MAX_SAFE_INTEGER - count : from + to;
  directions.sort((x, y) => cost(y) - cost(x));
  while (directions.length < 2) directions.unshift(ONE_STEP);
  // Both parts go in one pass, since most of the time is spent waiting for the target's memory.
  const [real, imaginary] = piece.parts;
  const copy = {
    values: piece.values,
    target: region.target,
    toImaginary: real !== undefined && imaginary !== undefined ? imaginary - real : 0,
    coding: coding && !isPlain(coding) ? coding : undefined,
  };
  copyRows(copy, from + (real ?? imaginary ?? 0), to + (real === undefined ? 1 : 0), directions);
}
