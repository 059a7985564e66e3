import { firstNumbers } from '../../arrays.js';
import { median } from '../../statistics/descriptive.js';
import { instantiate, reserve, type Exports } from '../../wasm.js';
import type { SpectrumSet } from '../bands.js';
import { colouredGates, emptyMoments, type Moments, type Segment, type SpectrumEngine } from '../engine.js';
import { KERNEL_BASE64 } from './binary.generated.js';
import { addAcBins, addBands } from './readout.js';
import { binPlaces, twiddleTable } from './tables.js';
import { hannEnergy, hannWindow } from '../window.js';

const LANES = 4;
/** Small enough to stay in the cache, and large enough that the reader's cost for each call is lost. */
const PIECE_BYTES = 1 << 21;
/** The first look at a segment. Its means enter the rounding, so changing this changes the fits' last digits. */
const LOOK_BYTES = 1 << 18;
/** Fewer pulses than this cannot tell an echo from noise, or give a gate's mean. */
const MIN_PULSES = 64;

type Region = 'entries' | 'window' | 'twiddles' | 'places' | 'edges' | 'bands' | 'sums' | 'piece' | 'work';

/** A power of two that brings a typical sample near 1, so that single-precision squares cannot overflow. */
function unitScale(iq: Float32Array): number | undefined {
  const isSized = (value: number): boolean => value !== 0 && Number.isFinite(value);
  const step = Math.floor(iq.length / 31) | 1;
  const sizes: number[] = [];
  for (let at = 0; at < iq.length; at += step) if (isSized(iq[at])) sizes.push(Math.abs(iq[at]));
  const typical = median(sizes) || iq.find(isSized);
  return typical && 2 ** Math.min(-Math.round(Math.log2(Math.abs(typical))), 126);
}

function pulsesIn(bytes: number, { points, gates, readsWhole }: Segment): number {
  return readsWhole
    ? points
    : Math.min(points, Math.max(MIN_PULSES, 2 ** Math.floor(Math.log2(bytes / 8 / gates))));
}

/**
 * Single precision, four gates at a time.
 *
 * A segment is read in pieces that stay in the cache. The gates that show an echo in its first pulses are windowed
 * into work buffers as the pieces pass; a gate that is asked for later costs a second reading.
 *
 * Each gate's mean is taken out before the transform and put back afterwards. With a periodic Hann window that is
 * exact for any constant, and it keeps the rounding error of a strong DC line out of the floor.
 */
export class SimdEngine implements SpectrumEngine {
  private readonly kernel = instantiate(KERNEL_BASE64) as Exports<
    'sumMoments' | 'gather' | 'transform' | 'sumBands'
  >;
  private readonly at = {} as Record<Region, number>;
  private floats = new Float32Array(0);
  private words = new Uint32Array(0);
  private segment: Segment = { points: 0, gates: 0, read: () => undefined };
  private piecePulses = 0;
  private pitch = 0;
  private scale = 1;
  /** Each gate's lane among the work buffers; −1 if it has none. */
  private slots = new Int32Array(0);
  private groups = 0;
  /** A group is transformed only when it is first wanted, so that its bins are summed while they are in the cache. */
  private readonly transformed = new Set<number>();

  load(segment: Segment): Moments {
    const { points, gates } = segment;
    const piecePulses = pulsesIn(PIECE_BYTES, segment);
    if (points !== this.segment.points || gates !== this.segment.gates || piecePulses !== this.piecePulses)
      this.layOut(points, gates, piecePulses);
    this.segment = segment;
    this.slots.fill(-1);
    this.groups = 0;
    this.transformed.clear();
    this.floats.fill(0, this.at.sums >> 2, this.at.piece >> 2);
    let scale: number | undefined;
    for (let first = 0; first < points; first += piecePulses) {
      const piece = this.readPiece(first);
      this.scale = (scale ??= unitScale(piece)) ?? 1;
      const looked = first ? 0 : this.look();
      this.gather(first, first + looked, piecePulses - looked, { withMoments: true });
      // The lag-one product reaches back to the last pulse of the piece before.
      this.floats.copyWithin(
        (this.at.piece >> 2) - 2 * gates,
        (this.at.piece >> 2) + piece.length - 2 * gates,
        (this.at.piece >> 2) + piece.length,
      );
    }
    return this.moments(points);
  }

  private layOut(points: number, gates: number, piecePulses: number): void {
    // The odd pitch keeps the work buffers from competing for the same cache sets.
    this.pitch = 32 * points + 320;
    this.piecePulses = piecePulses;
    this.slots = new Int32Array(gates);
    const bytes: Record<Region, number> = {
      entries: 48 * gates,
      window: 4 * points,
      twiddles: 8 * points,
      places: 4 * points,
      edges: 2 * points,
      bands: 24 * points,
      // The pulse before the piece lies just ahead of it.
      sums: 32 * (gates + 1) + 8 * gates,
      piece: 8 * piecePulses * gates + 8,
      work: 0,
    };
    let end = 1024;
    for (const region of Object.keys(bytes) as Region[]) {
      this.at[region] = end;
      end += 64 * Math.ceil(bytes[region] / 64);
    }
    this.reserve(Math.ceil(gates / LANES));
    this.floats.set(hannWindow(points), this.at.window >> 2);
    this.floats.set(twiddleTable(points), this.at.twiddles >> 2);
    this.words.set(binPlaces(points), this.at.places >> 2);
  }

  private reserve(groups: number): void {
    const { memory } = this.kernel;
    if (!reserve(memory, this.at.work + groups * this.pitch)) return;
    this.floats = new Float32Array(memory.buffer);
    this.words = new Uint32Array(memory.buffer);
  }

  private readPiece(first: number): Float32Array {
    const piece = this.floats.subarray(
      this.at.piece >> 2,
      (this.at.piece >> 2) + 2 * this.piecePulses * this.segment.gates,
    );
    this.segment.read(first, this.piecePulses, piece);
    return piece;
  }

  /** Index of a gate's Σ I; the other sums follow at steps of four. */
  private sumsOf(gate: number): number {
    return (this.at.sums >> 2) + 16 * (gate >> 1) + 2 * (gate & 1);
  }

  /** Index of a slot's byte offset in a pulse; its means of I and Q follow at steps of four. */
  private entryOf(slot: number): number {
    return (this.at.entries >> 2) + 12 * (slot >> 2) + (slot & 3);
  }

  private moments(pulses: number): Moments {
    const { floats } = this;
    const unit = 1 / (pulses * this.scale ** 2);
    const moments = emptyMoments(this.segment.gates);
    for (let gate = 0; gate < moments.power.length; gate++) {
      const i = this.sumsOf(gate);
      const lagI = floats[i + 8] + floats[i + 9];
      const lagQ = floats[i + 12] - floats[i + 13];
      moments.steady[gate] = ((floats[i] * floats[i] + floats[i + 1] * floats[i + 1]) * unit) / pulses;
      moments.power[gate] = (floats[i + 4] + floats[i + 5]) * unit;
      moments.lagOne[gate] = Math.sqrt(lagI * lagI + lagQ * lagQ) * unit;
    }
    return moments;
  }

  /** Takes in the first pulses, with work buffers for the gates that show an echo in them. Returns their number. */
  private look(): number {
    const { everyGate, gates } = this.segment;
    const pulses = pulsesIn(LOOK_BYTES, this.segment);
    this.kernel.sumMoments(this.at.piece, pulses, gates, this.scale, this.at.sums);
    this.assign(everyGate ? firstNumbers(gates) : colouredGates(this.moments(pulses), pulses), pulses);
    this.gather(0, 0, pulses);
    return pulses;
  }

  /** Gives gates the next free work buffers, and their means over the pulses summed so far. */
  private assign(gates: Int32Array, pulses: number): void {
    const first = this.groups * LANES;
    this.groups += Math.ceil(gates.length / LANES);
    this.reserve(this.groups);
    for (let slot = first; slot < this.groups * LANES; slot++) {
      const gate = gates[Math.min(slot - first, gates.length - 1)];
      const entry = this.entryOf(slot);
      this.slots[gate] = slot;
      this.words[entry] = 8 * gate;
      this.floats[entry + 4] = this.floats[this.sumsOf(gate)] / pulses;
      this.floats[entry + 8] = this.floats[this.sumsOf(gate) + 1] / pulses;
    }
  }

  /** Some pulses of the piece that starts at `pieceStart`. Both starts count from the segment's. */
  private gather(
    pieceStart: number,
    firstPulse: number,
    pulses: number,
    { firstGroup = 0, withMoments = false } = {},
  ): void {
    const { at, pitch, segment } = this;
    this.kernel.gather(
      at.piece + 8 * segment.gates * (firstPulse - pieceStart),
      pulses,
      segment.gates,
      this.scale,
      at.entries + 48 * firstGroup,
      this.groups - firstGroup,
      at.window + 4 * firstPulse,
      at.work + firstGroup * pitch + 32 * firstPulse,
      pitch,
      withMoments ? at.sums : 0,
    );
  }

  /** Returns the group's address. */
  private transform(group: number): number {
    const work = this.at.work + group * this.pitch;
    if (!this.transformed.has(group)) this.kernel.transform(work, this.segment.points, this.at.twiddles);
    this.transformed.add(group);
    return work;
  }

  /** Makes sure that the gates are in the work buffers. */
  private include(gates: Int32Array): void {
    const late = gates.filter((gate) => this.slots[gate] < 0);
    if (!late.length) return;
    const { groups: firstGroup, piecePulses, segment } = this;
    this.assign(late, segment.points);
    for (let first = 0; first < segment.points; first += piecePulses) {
      if (piecePulses < segment.points) this.readPiece(first);
      this.gather(first, first, piecePulses, { firstGroup });
    }
  }

  accumulate(gates: Int32Array, { bands, zeroBins, sideBins, values }: SpectrumSet, weight: number): void {
    this.include(gates);
    const { at, floats } = this;
    const { count, edges, widths, points } = bands;
    const unit = 1 / (hannEnergy(points) * this.scale * this.scale);
    this.words.set(edges, at.edges >> 2);
    for (let i = 0, summed = -1; i < gates.length; i++) {
      const slot = this.slots[gates[i]];
      if (slot >> 2 !== summed)
        this.kernel.sumBands(
          this.transform((summed = slot >> 2)),
          points,
          at.places,
          at.edges,
          count,
          at.bands,
        );
      zeroBins[i] += weight * unit * this.binPower(slot, 0, points / 2);
      for (const bin of [1, points - 1]) sideBins[i] += weight * unit * this.binPower(slot, bin, -points / 4);
      addBands(floats, (at.bands >> 2) + (slot & 3), values, 3 * count * i, widths, unit, weight);
    }
  }

  /** The power of one bin, before scaling, with the share of the mean that the window puts there. */
  private binPower(slot: number, bin: number, meanShare: number): number {
    const { floats, words, at } = this;
    const place = ((at.work + (slot >> 2) * this.pitch + words[(at.places >> 2) + bin]) >>> 2) + (slot & 3);
    const i = floats[place] + meanShare * floats[this.entryOf(slot) + 4];
    const q = floats[place + 4] + meanShare * floats[this.entryOf(slot) + 8];
    return i * i + q * q;
  }

  addWhole(gate: number, power: Float64Array, weight: number): void {
    this.include(Int32Array.of(gate));
    const slot = this.slots[gate];
    const points = power.length;
    const unit = weight / (hannEnergy(points) * this.scale * this.scale);
    const lane = (this.transform(slot >> 2) >>> 2) + (slot & 3);
    power[0] += unit * this.binPower(slot, 0, points / 2);
    for (const bin of [1, points - 1]) power[bin] += unit * this.binPower(slot, bin, -points / 4);
    addAcBins(this.floats.subarray(lane), binPlaces(points), power, unit);
  }
}
