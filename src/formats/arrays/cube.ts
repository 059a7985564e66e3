import { UsageError } from '../../errors.js';
import { checkCount, LIMITS } from '../limits.js';
import type { ReadContext, ReadOptions } from '../recording.js';
import { checkAxes, type Axis } from './axes.js';
import { decode, isPlain, midScale, type Coding } from './coding.js';
import { boundingBox, copyOverlap, overlapOf, product, stridesOf, type Box, type Region } from './region.js';
import { spillBox, type Spilled } from './spill.js';
import type { StoredArray } from './stored-array.js';

/** Some pulses of one beam, and where they go as [pulse][gate][I, Q]. */
export interface Stretch {
  beam: number;
  firstPulse: number;
  pulses: number;
  target: Float32Array;
  /** How many beams, from `beam` on, lie one after another in `target`. One by default. */
  beams?: number;
}

/** How many pulses and gates are looked at to tell a converter's width. */
const GLANCE: Partial<Record<Axis, number>> = { pulse: 32, gate: 512, iq: 2 };

function inOrder(axes: readonly Axis[], byAxis: Record<Axis, number>): number[] {
  const values: number[] = [];
  for (let i = 0; i < axes.length; i++) values.push(byAxis[axes[i]]);
  return values;
}

/** One complex array or two real ones, seen as beams of pulses of gates. */
export class Cube {
  readonly beams: number;
  readonly pulses: number;
  readonly gates: number;
  /** The count that was taken as no signal, if the samples are unsigned and the file states none. */
  readonly zero?: number;
  /** The polarisation of each channel, if the file names them all. */
  readonly polarisations?: string[];
  private readonly channel: number;
  private readonly codings: Coding[];
  private readonly spilled: (Spilled | undefined)[] = [];

  constructor(
    readonly parts: readonly StoredArray[],
    readonly axes: readonly Axis[],
    channel?: ReadOptions['channel'],
  ) {
    checkAxes(parts, axes);
    this.beams = checkCount('beams', this.lengthOf('beam'), LIMITS.beams);
    this.gates = checkCount('gates', this.lengthOf('gate'), LIMITS.gates);
    this.pulses = checkCount(
      'pulses',
      this.lengthOf('frame') * this.lengthOf('pulse'),
      Number.MAX_SAFE_INTEGER,
    );
    checkCount('channels', this.lengthOf('channel'), 2);
    const names = axes.includes('channel') ? parts[0].textAlong(axes.indexOf('channel')) : [];
    const marks = names.map((name) =>
      /^(h|hh|hc|horizontal|v|vv|vc|vertical)$/i.test(name.trim()) ? name.trim()[0].toLowerCase() : '',
    );
    if (marks.length && marks.every(Boolean)) this.polarisations = marks;
    this.channel = this.placeOf(channel);
    const lacksZero = ({ coding }: StoredArray): boolean => coding.unsigned && coding.offset === 0;
    const unsigned = parts.filter(lacksZero);
    const zero = unsigned.length
      ? midScale(
          unsigned[0].bits,
          unsigned.flatMap((array) => this.someCounts(array)),
        )
      : 0;
    this.zero = zero || undefined;
    this.codings = parts.map((array) =>
      lacksZero(array) ? { ...array.coding, offset: -zero * array.coding.scale } : array.coding,
    );
  }

  /** Unnamed channels are H and then V, and a lone one serves for either. */
  private placeOf(channel: ReadOptions['channel']): number {
    if (!this.polarisations) return channel === 'v' ? this.lengthOf('channel') - 1 : 0;
    const place = this.polarisations.indexOf(channel ?? 'h');
    if (place < 0 && channel)
      throw new UsageError(
        `${this.parts[0].title} has no ${channel.toUpperCase()} channel, so leave channel out.`,
      );
    return Math.max(place, 0);
  }

  lengthOf(axis: Axis): number {
    return this.parts[0].shape[this.axes.indexOf(axis)] ?? 1;
  }

  /** Some of an unsigned array's counts, without those that stand for lost pulses. */
  private someCounts(array: StoredArray): number[] {
    const { storage, shape } = array;
    const count = this.axes.map((axis, i) => Math.min(shape[i], GLANCE[axis] ?? 1));
    const target = new Float64Array(2 * product(count));
    const region = { start: count.map(() => 0), count, target, strides: stridesOf(count, 2, false) };
    const coding = { ...array.coding, scale: 1 };
    if (!storage.holds(region)) return [];
    if (!storage.stream) array.fill([region], coding);
    const counts = storage.stream
      ? Array.from(storage.stream.firstValues(), (stored) => decode(stored, coding))
      : [...target];
    return counts.filter((value) => value > 0);
  }

  /** A stretch is the end of a frame, some whole frames and the start of another, any of which may be absent. */
  private regionsOf({ beam, beams = 1, firstPulse, pulses, target }: Stretch, part: number): Region[] {
    const { axes, gates, channel } = this;
    const perFrame = this.lengthOf('pulse');
    const steps = {
      beam: 2 * gates * pulses,
      channel: 0,
      frame: 2 * gates * perFrame,
      pulse: 2 * gates,
      gate: 2,
      iq: 1,
    };
    const regions: Region[] = [];
    for (let done = 0; done < pulses;) {
      const frame = Math.floor((firstPulse + done) / perFrame);
      const pulse = (firstPulse + done) % perFrame;
      const length = Math.min(pulses - done, perFrame - pulse);
      const frames = length === perFrame ? Math.floor((pulses - done) / perFrame) : 1;
      regions.push({
        start: inOrder(axes, { beam, channel, frame, pulse, gate: 0, iq: 0 }),
        count: inOrder(axes, { beam: beams, channel: 1, frame: frames, pulse: length, gate: gates, iq: 2 }),
        strides: inOrder(axes, steps),
        target: target.subarray(2 * gates * done + part),
      });
      done += frames * length;
    }
    return regions;
  }

  private boxOf(beam: number): Box {
    return this.regionsOf({ beam, firstPulse: 0, pulses: this.pulses, target: new Float32Array(0) }, 0)[0];
  }

  /** False if the file ends before the beam does. */
  holds(beam: number): boolean {
    return this.parts.every((array) => array.storage.holds(this.boxOf(beam)));
  }

  /** Whether reading along `axis`, a step at a time, costs no more than reading the same all at once. */
  isSlowest(axis: Axis, among: readonly Axis[]): boolean {
    return this.parts.every(({ storage: { strides } }) => {
      const strideOf = (each: Axis): number =>
        this.lengthOf(each) > 1 ? (strides?.[this.axes.indexOf(each)] ?? 0) : 0;
      return (
        strides && (this.lengthOf(axis) === 1 || among.every((other) => strideOf(other) < strideOf(axis)))
      );
    });
  }

  /** Reads all the stretches in one pass over the file. */
  fill(stretches: readonly Stretch[]): void {
    for (let part = 0; part < this.parts.length; part++) this.fillPart(stretches, part);
  }

  private fillPart(stretches: readonly Stretch[], part: number): void {
    const { storage } = this.parts[part];
    const coding = this.codings[part];
    const regions: Region[] = [];
    for (const stretch of stretches)
      for (const region of this.regionsOf(stretch, part))
        if (!(isPlain(coding) && storage.readVerbatim?.(region))) regions.push(region);
    if (!regions.length) return;
    const spilled = this.spilled[part];
    const isSpilled =
      spilled &&
      regions.every((region) => String(overlapOf(region, spilled.box)?.count) === String(region.count));
    for (const piece of (isSpilled ? spilled : storage).pieces(regions))
      for (const region of regions) copyOverlap(piece, region, isSpilled ? undefined : coding);
  }

  /** As `fill`, but a compressed stream is never held in memory whole. */
  async fillStreaming(stretches: readonly Stretch[]): Promise<void> {
    for (const [part, { storage }] of this.parts.entries()) {
      const regions = stretches.flatMap((stretch) => this.regionsOf(stretch, part));
      for await (const piece of storage.stream?.pieces() ?? storage.pieces(regions))
        for (const region of regions) copyOverlap(piece, region, this.codings[part]);
    }
  }

  /** Copies beams `first` to `last` to scratch files in one pass. `fill` then finds them there. */
  async spill(first: number, last: number, spill: ReadContext['spill']): Promise<void> {
    for (const [part, { storage }] of this.parts.entries()) {
      const box = boundingBox([first, last].map((beam) => this.boxOf(beam)));
      const pieces = storage.stream?.pieces() ?? storage.pieces([box]);
      this.spilled[part] = await spillBox(pieces, box, this.codings[part], this.axes.indexOf('beam'), spill);
    }
  }
}
