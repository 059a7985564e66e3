import { scalarBytes, type ScalarType } from '../scalars.js';
import { codingOf, type Attribute, type Coding } from './coding.js';
import { copyOverlap, product, stridesOf, wholeBox, type Box, type Piece, type Region } from './region.js';

/** How an array's numbers lie in its file. */
export interface Storage {
  /** Pieces that between them cover the boxes, each read once. A piece lasts until the next is asked for. */
  pieces(boxes: readonly Box[]): Iterable<Piece>;
  /** False if the file ends before the box does. */
  holds(box: Box): boolean;
  /** The step in the file for each axis, if the numbers lie there uncompressed and in one run. */
  strides?: readonly number[];
  /** The shape of the chunks, if it is stored in chunks that must each be unpacked whole. */
  chunk?: readonly number[];
  /** Reads a region with no rearranging, if the file has it in the very form that is wanted. */
  readVerbatim?(region: Region): boolean;
  /** Set if the array is one compressed stream, for which `pieces` must first unpack all of it into memory. */
  stream?: {
    /** The first few stored numbers, at little cost. */
    firstValues(): ArrayLike<number>;
    /** Every piece in turn, in little memory. */
    pieces(): AsyncIterable<Piece>;
  };
}

export interface ArrayDescription {
  name: string;
  /** As the format's own tool shows it. */
  shape: number[];
  complex: boolean;
  /** The type that the file declares, which MATLAB may store in a narrower one. */
  type: ScalarType;
  /** How many bits of an integer count, if not all. */
  bits?: () => number | undefined;
  /** Another name for an array that is also listed under its own. */
  alias?: boolean;
  /** Each axis's name; empty where it has none. */
  dimensions?: () => string[];
  /** What each place on an axis is called, if its coordinate is text. */
  textAlong?: (axis: number) => string[];
  attribute?: (name: string) => Attribute;
  /** What the format leaves where nothing was written. */
  unwritten?: () => number | undefined;
  /** Called only for the arrays that are used. Throws if this one cannot be read. */
  storage: () => Storage;
}

/** Some pulses of one beam, as a part of an array. */
interface Block {
  /** The first element's index on each axis. */
  start: number[];
  pulseAxis: number;
  /** −1 when the array has no gate axis. */
  gateAxis: number;
  pulses: number;
  gates: number;
}

/** A block, bound for [pulse][gate][I, Q]. */
function regionOf(
  { start, pulseAxis, gateAxis, pulses, gates }: Block,
  target: Float32Array,
  part: number,
): Region {
  return {
    start,
    count: start.map((_, axis) => (axis === pulseAxis ? pulses : axis === gateAxis ? gates : 1)),
    strides: start.map((_, axis) => (axis === pulseAxis ? 2 * gates : 2)),
    target: target.subarray(part),
  };
}

/** An n-dimensional numeric array in a file. */
export class StoredArray {
  readonly name: string;
  readonly shape: number[];
  readonly complex: boolean;
  readonly type: ScalarType;
  readonly alias: boolean;
  readonly elements: number;
  private readonly known: { dimensions?: string[]; coding?: Coding; storage?: Storage } = {};

  constructor(private readonly description: ArrayDescription) {
    this.name = description.name;
    this.shape = description.shape;
    this.complex = description.complex;
    this.type = description.type;
    this.alias = description.alias ?? false;
    this.elements = product(this.shape);
  }

  get dimensions(): string[] {
    return (this.known.dimensions ??= this.description.dimensions?.() ?? this.shape.map(() => ''));
  }

  get bits(): number {
    return this.description.bits?.() ?? 8 * scalarBytes(this.type);
  }

  get coding(): Coding {
    return (this.known.coding ??= codingOf(
      this,
      (name) => this.attribute(name),
      this.description.unwritten?.(),
    ));
  }

  get storage(): Storage {
    return (this.known.storage ??= this.description.storage());
  }

  attribute(name: string): Attribute {
    return this.description.attribute?.(name);
  }

  textAlong(axis: number): string[] {
    return this.description.textAlong?.(axis) ?? [];
  }

  fill(regions: readonly Region[], coding = this.coding): void {
    for (const piece of this.storage.pieces(regions))
      for (const region of regions) copyOverlap(piece, region, coding);
  }

  /** Fills [pulse][gate][I, Q], decoded. A real array fills only I (`part` 0) or Q (`part` 1). */
  read(block: Block, target: Float32Array, part: number): void {
    this.fill([regionOf(block, target, part)]);
  }

  /** All of a real array, decoded, with the last axis fastest. */
  values(): Float64Array {
    const target = new Float64Array(this.complex ? 0 : this.elements);
    if (target.length)
      this.fill([{ ...wholeBox(this.shape), target, strides: stridesOf(this.shape, 1, false) }]);
    return target;
  }

  /** Its name and shape, for messages. */
  get title(): string {
    return `${this.name} (${this.shape.join(' × ')})`;
  }
}

/** A file of named arrays. */
export interface ArrayFile {
  arrays: StoredArray[];
  /** All values of a real array, decoded; none if it is absent or has more than `limit`. */
  numbers(name: string, limit: number): ArrayLike<number>;
  /** An attribute of the whole file; the first of its values, if it has several. */
  attribute(name: string): string | number | undefined;
}

export function arrayFile(
  arrays: StoredArray[],
  attribute: (name: string) => Attribute = () => undefined,
): ArrayFile {
  return {
    arrays,
    numbers: (name, limit) =>
      arrays.find((array) => array.name === name && array.elements <= limit)?.values() ?? [],
    attribute(name) {
      const value = attribute(name);
      return Array.isArray(value) ? value[0] : value;
    },
  };
}
