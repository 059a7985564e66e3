import { bytesOf, type ByteSource } from '../byte-source.js';
import { scalarBytes, scalarsOf, type ScalarType } from '../scalars.js';

/** Some pulses of one beam, as a part of an array. */
export interface Block {
  /** The first element's index on each axis. */
  start: number[];
  pulseAxis: number;
  /** −1 when the array has no gate axis. */
  gateAxis: number;
  pulses: number;
  gates: number;
}

/** An n-dimensional array in a file. */
export interface StoredArray {
  name: string;
  /** As the format's own tool shows it. */
  shape: number[];
  complex: boolean;
  /** Another name for an array that is also listed under its own. */
  alias?: boolean;
  /** False if the file ends before the block does. */
  holds(block: Block): boolean;
  /** Fills [pulse][gate][I, Q]. A real array fills only I (`part` 0) or Q (`part` 1). */
  read(block: Block, target: Float32Array, part: number): void;
}

/** One direction of a copy: how many steps, and the length of a step in the source and in the target. */
export interface Sweep {
  count: number;
  from: number;
  to: number;
}

export function copyStrided(
  values: ArrayLike<number>,
  from: number,
  target: Float32Array,
  to: number,
  outer: Sweep,
  inner: Sweep,
): void {
  for (let row = 0; row < outer.count; row++) {
    let source = from + row * outer.from;
    let at = to + row * outer.to;
    for (let i = 0; i < inner.count; i++, source += inner.from, at += inner.to) target[at] = values[source];
  }
}

/** A block's two directions, the one with the longer stride first. */
export function sweepsOf(block: Block, strides: readonly number[]): [Sweep, Sweep] {
  const pulses = { count: block.pulses, from: strides[block.pulseAxis], to: 2 * block.gates };
  const gates = { count: block.gates, from: block.gates > 1 ? strides[block.gateAxis] : 0, to: 2 };
  return pulses.from >= gates.from ? [pulses, gates] : [gates, pulses];
}

/** Strides of a packed array whose elements are `width` scalars each. */
export function stridesOf(shape: readonly number[], width: number, firstFastest: boolean): number[] {
  return shape.map((_, axis) =>
    (firstFastest ? shape.slice(0, axis) : shape.slice(axis + 1)).reduce((x, y) => x * y, width),
  );
}

/** Packed scalars in a file. */
export interface Plane {
  source: ByteSource;
  offset: number;
  type: ScalarType;
  littleEndian: boolean;
  /** In scalars. */
  strides: number[];
  /** Whether each element is an I and a Q side by side. */
  pairs: boolean;
}

const TILE_BYTES = 1 << 20;

function firstScalar(plane: Plane, block: Block): number {
  return block.start.reduce((sum, index, axis) => sum + index * plane.strides[axis], 0);
}

function spanOf(plane: Plane, ...sweeps: Sweep[]): number {
  return sweeps.reduce((sum, sweep) => sum + (sweep.count - 1) * sweep.from, plane.pairs ? 2 : 1);
}

export function planeHolds(plane: Plane, block: Block): boolean {
  const end = firstScalar(plane, block) + spanOf(plane, ...sweepsOf(block, plane.strides));
  return plane.offset + end * scalarBytes(plane.type) <= plane.source.size;
}

export function readPlane(plane: Plane, block: Block, target: Float32Array, part: number): void {
  const { source, type, littleEndian, pairs } = plane;
  const width = scalarBytes(type);
  const first = firstScalar(plane, block);
  const [outer, inner] = sweepsOf(block, plane.strides);
  const sameLayout = [outer, inner].every((sweep) => sweep.count === 1 || sweep.from === sweep.to);
  if (type === 'f32' && littleEndian && pairs && sameLayout) {
    source.readInto(plane.offset + first * width, bytesOf(target));
    return;
  }
  // Tiles bound the memory, however far apart the block's elements lie.
  const stepOf = (sweep: Sweep): number =>
    Math.max(1, Math.floor(TILE_BYTES / width / Math.max(sweep.from, 1)));
  for (let row = 0; row < outer.count; row += stepOf(outer)) {
    for (let column = 0; column < inner.count; column += stepOf(inner)) {
      const rows = { ...outer, count: Math.min(stepOf(outer), outer.count - row) };
      const columns = { ...inner, count: Math.min(stepOf(inner), inner.count - column) };
      const offset = plane.offset + (first + row * outer.from + column * inner.from) * width;
      const values = scalarsOf(source.peek(offset, spanOf(plane, rows, columns) * width), type, littleEndian);
      const to = row * outer.to + column * inner.to;
      copyStrided(values, 0, target, to + part, rows, columns);
      if (pairs) copyStrided(values, 1, target, to + 1, rows, columns);
    }
  }
}
