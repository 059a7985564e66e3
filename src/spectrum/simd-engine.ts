import { median } from '../statistics/order.js';
import { instantiate, type Exports } from '../wasm.js';
import type { BandedSpectrum } from './bands.js';
import { emptyMoments, isWhite, type Moments, type Segment, type SpectrumEngine } from './engine.js';
import { KERNEL_BASE64 } from './kernel/binary.generated.js';
import { binPlaces, twiddleTable } from './kernel/tables.js';
import { hannEnergy, hannWindow } from './window.js';

const LANES = 4;
const PAGE_BYTES = 65536;
/** What a processor's second-level cache holds with room to spare. */
const PIECE_BYTES = 1 << 18;
/** Fewer pulses than this cannot tell an echo from noise, or give a gate's mean. */
const MIN_PIECE_PULSES = 64;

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

/**
 * Single precision, four gates at a time.
 *
 * A segment is read in pieces that stay in the cache. The gates that show an echo in the first piece are windowed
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

  load(segment: Segment): Moments {
    const { points, gates, readsWhole } = segment;
    const piecePulses = readsWhole
      ? points
      : Math.min(points, Math.max(MIN_PIECE_PULSES, 2 ** Math.floor(Math.log2(PIECE_BYTES / 8 / gates))));
    if (points !== this.segment.points || gates !== this.segment.gates || piecePulses !== this.piecePulses)
      this.layOut(points, gates, piecePulses);
    this.segment = segment;
    this.slots.fill(-1);
    this.groups = 0;
    this.floats.fill(0, this.at.sums >> 2, this.at.piece >> 2);
    let scale: number | undefined;
    for (let first = 0; first < points; first += piecePulses) {
      const piece = this.readPiece(first);
      this.scale = (scale ??= unitScale(piece)) ?? 1;
      this.kernel.sumMoments(this.at.piece, piecePulses, gates, this.scale, this.at.sums);
      if (first === 0) this.assign(this.earlyEchoes(), piecePulses);
      this.gather(first, 0);
      // The lag-one product reaches back to the last pulse of the piece before.
      this.floats.copyWithin(
        (this.at.piece >> 2) - 2 * gates,
        (this.at.piece >> 2) + piece.length - 2 * gates,
        (this.at.piece >> 2) + piece.length,
      );
    }
    this.transform(0);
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

  /** Pages that are never written cost nothing. */
  private reserve(groups: number): void {
    const { memory } = this.kernel;
    const pages = Math.ceil((this.at.work + groups * this.pitch - memory.buffer.byteLength) / PAGE_BYTES);
    if (pages <= 0) return;
    memory.grow(pages);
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

  private earlyEchoes(): number[] {
    const { power, steady, lagOne } = this.moments(this.piecePulses);
    const wanted = (gate: number): boolean =>
      this.segment.everyGate || !isWhite(power[gate], steady[gate], lagOne[gate], this.piecePulses);
    return [...power.keys()].filter(wanted);
  }

  /** Gives gates the next free work buffers, and their means over the pulses summed so far. */
  private assign(gates: readonly number[], pulses: number): void {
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

  private gather(firstPulse: number, firstGroup: number): void {
    const { at, pitch } = this;
    const work = at.work + firstGroup * pitch + 32 * firstPulse;
    this.kernel.gather(
      at.piece,
      this.piecePulses,
      this.segment.gates,
      this.scale,
      at.entries + 48 * firstGroup,
      this.groups - firstGroup,
      at.window + 4 * firstPulse,
      work,
      pitch,
    );
  }

  private transform(firstGroup: number): void {
    for (let group = firstGroup; group < this.groups; group++)
      this.kernel.transform(this.at.work + group * this.pitch, this.segment.points, this.at.twiddles);
  }

  /** Makes sure that the gates' transforms are in the work buffers. */
  private include(gates: readonly number[]): void {
    const late = gates.filter((gate) => this.slots[gate] < 0);
    if (!late.length) return;
    const { groups: firstGroup, piecePulses, segment } = this;
    this.assign(late, segment.points);
    for (let first = 0; first < segment.points; first += piecePulses) {
      if (piecePulses < segment.points) this.readPiece(first);
      this.gather(first, firstGroup);
    }
    this.transform(firstGroup);
  }

  accumulate(gates: readonly number[], spectra: readonly BandedSpectrum[], weight: number): void {
    if (!gates.length) return;
    this.include(gates);
    const { at } = this;
    const { bands } = spectra[0];
    this.words.set(bands.edges, at.edges >> 2);
    for (let i = 0, summed = -1; i < gates.length; i++) {
      const slot = this.slots[gates[i]];
      const work = at.work + (slot >> 2) * this.pitch;
      if (work !== summed)
        this.kernel.sumBands((summed = work), bands.points, at.places, at.edges, bands.count, at.bands);
      this.addBands(spectra[i], slot, weight);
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

  private addBands(spectrum: BandedSpectrum, slot: number, weight: number): void {
    const { floats } = this;
    const { values } = spectrum;
    const { count, widths, points } = spectrum.bands;
    const unit = 1 / (hannEnergy(points) * this.scale * this.scale);
    spectrum.zeroBin += weight * unit * this.binPower(slot, 0, points / 2);
    for (let band = 0, i = (this.at.bands >> 2) + (slot & 3); band < count; band++, i += 12) {
      const share = (weight * unit) / widths[band];
      values[band] += share * floats[i];
      values[count + band] += share * floats[i + 4];
      if (unit * floats[i + 8] > values[2 * count + band]) values[2 * count + band] = unit * floats[i + 8];
    }
  }

  addWhole(gate: number, power: Float64Array, weight: number): void {
    this.include([gate]);
    const points = power.length;
    const unit = weight / (hannEnergy(points) * this.scale * this.scale);
    for (let bin = 0; bin < points; bin++) {
      const meanShare = bin === 0 ? points / 2 : bin === 1 || bin === points - 1 ? -points / 4 : 0;
      power[bin] += unit * this.binPower(this.slots[gate], bin, meanShare);
    }
  }
}
