import { median } from '../statistics/order.js';
import { instantiate, type Exports } from '../wasm.js';
import type { BandedSpectrum } from './bands.js';
import {
  emptyMoments,
  ReferenceEngine,
  type Moments,
  type ReadPulses,
  type SpectrumEngine,
} from './engine.js';
import { KERNEL_BASE64 } from './kernel/binary.generated.js';
import { binPlaces, twiddleTable } from './kernel/tables.js';
import { hannEnergy, hannWindow } from './window.js';

const LANES = 4;
/** Groups of four gates gathered in one sweep over the pulses. Their work buffers must stay in cache. */
const GROUPS = 4;
const PAGE_BYTES = 65536;

type Region = 'entries' | 'window' | 'twiddles' | 'places' | 'edges' | 'bands' | 'sums' | 'work' | 'samples';

/** A power of two that brings a typical sample near 1, so that single-precision squares cannot overflow. */
function unitScale(iq: Float32Array): number | undefined {
  const isSized = (value: number): boolean => value !== 0 && Number.isFinite(value);
  const step = Math.floor(iq.length / 61) | 1;
  const sizes: number[] = [];
  for (let at = 0; at < iq.length; at += step) if (isSized(iq[at])) sizes.push(Math.abs(iq[at]));
  const typical = median(sizes) || iq.find(isSized);
  return typical && 2 ** Math.min(-Math.round(Math.log2(Math.abs(typical))), 126);
}

/**
 * Single precision, four gates at a time. Each gate's mean is taken out before the transform and put back into
 * the zero bin afterwards. With a periodic Hann window that is exact, and it keeps the rounding error of a
 * strong DC line out of the floor.
 */
export class SimdEngine implements SpectrumEngine {
  private readonly kernel = instantiate(KERNEL_BASE64) as Exports<
    'sumMoments' | 'gather' | 'transform' | 'sumBands'
  >;
  private at = {} as Record<Region, number>;
  private floats = new Float32Array(0);
  private words = new Uint32Array(0);
  private iq = new Float32Array(0);
  private points = 0;
  private gates = 0;
  private pitch = 0;
  private scale = 1;

  load(points: number, gates: number, read: ReadPulses, pulsesAtOnce: number): Moments {
    if (points !== this.points || gates !== this.gates) this.layOut(points, gates);
    const { at, iq } = this;
    this.floats.fill(0, at.sums / 4, at.work / 4);
    let scale: number | undefined;
    for (let first = 0; first < points; first += pulsesAtOnce) {
      // Each piece is summed while it is still in the cache.
      const end = Math.min(first + pulsesAtOnce, points);
      const piece = iq.subarray(2 * gates * first, 2 * gates * end);
      read(first, end - first, piece);
      scale ??= unitScale(piece);
      this.kernel.sumMoments(at.samples, first, end, gates, scale ?? 1, at.sums);
    }
    this.scale = scale ?? 1;
    return this.moments();
  }

  private layOut(points: number, gates: number): void {
    // The odd pitch keeps the work buffers from competing for the same cache sets.
    this.pitch = 32 * points + 320;
    const bytes: Record<Region, number> = {
      entries: 48 * GROUPS,
      window: 4 * points,
      twiddles: 8 * points,
      places: 4 * points,
      edges: 2 * points,
      bands: 24 * points,
      sums: 32 * (gates + 1),
      work: this.pitch * GROUPS,
      samples: 8 * points * gates + 8,
    };
    let end = 1024;
    for (const region of Object.keys(bytes) as Region[]) {
      this.at[region] = end;
      end += 64 * Math.ceil(bytes[region] / 64);
    }
    const { memory } = this.kernel;
    memory.grow(Math.max(0, Math.ceil((end - memory.buffer.byteLength) / PAGE_BYTES)));
    this.floats = new Float32Array(memory.buffer);
    this.words = new Uint32Array(memory.buffer);
    this.iq = new Float32Array(memory.buffer, this.at.samples, 2 * points * gates);
    this.floats.set(hannWindow(points), this.at.window / 4);
    this.floats.set(twiddleTable(points), this.at.twiddles / 4);
    this.words.set(binPlaces(points), this.at.places / 4);
    this.points = points;
    this.gates = gates;
  }

  /** Index of a gate's Σ I; the other sums follow at steps of four. */
  private sumsOf(gate: number): number {
    return (this.at.sums >> 2) + 16 * (gate >> 1) + 2 * (gate & 1);
  }

  private moments(): Moments {
    const { floats, points, gates } = this;
    const unit = 1 / (points * this.scale ** 2);
    const moments = emptyMoments(gates);
    for (let gate = 0; gate < gates; gate++) {
      const i = this.sumsOf(gate);
      moments.steady[gate] = ((floats[i] ** 2 + floats[i + 1] ** 2) * unit) / points;
      moments.power[gate] = (floats[i + 4] + floats[i + 5]) * unit;
      const lagI = floats[i + 8] + floats[i + 9];
      const lagQ = floats[i + 12] - floats[i + 13];
      moments.lagOne[gate] = Math.sqrt(lagI * lagI + lagQ * lagQ) * unit;
    }
    return moments;
  }

  /** Windows up to sixteen gates, from `first` on, into the work buffers. */
  private gather(gates: readonly number[], first: number, slots: number): void {
    const { at, floats, points } = this;
    const groups = Math.ceil(slots / LANES);
    for (let slot = 0; slot < groups * LANES; slot++) {
      const gate = gates[first + Math.min(slot, slots - 1)];
      const entry = this.entryOf(slot);
      this.words[entry] = 8 * gate;
      floats[entry + 4] = floats[this.sumsOf(gate)] / points;
      floats[entry + 8] = floats[this.sumsOf(gate) + 1] / points;
    }
    this.kernel.gather(
      at.samples,
      points,
      this.gates,
      this.scale,
      at.entries,
      groups,
      at.window,
      at.work,
      this.pitch,
    );
  }

  accumulate(gates: readonly number[], spectra: readonly BandedSpectrum[], weight: number): void {
    if (!gates.length) return;
    const { at, kernel, points } = this;
    const { bands } = spectra[0];
    this.words.set(bands.edges, at.edges / 4);
    for (let i = 0; i < gates.length; i++) {
      const slot = i % (GROUPS * LANES);
      const work = at.work + Math.floor(slot / LANES) * this.pitch;
      if (slot === 0) this.gather(gates, i, Math.min(GROUPS * LANES, gates.length - i));
      if (slot % LANES === 0) {
        kernel.transform(work, points, at.twiddles);
        kernel.sumBands(work, points, at.places, at.edges, bands.count, at.bands);
      }
      this.addLane(spectra[i], slot, work, weight);
    }
  }

  addWhole(gate: number, power: Float64Array, weight: number): void {
    const { at, floats, points } = this;
    this.gather([gate], 0, 1);
    this.kernel.transform(at.work, points, at.twiddles);
    const places = binPlaces(points);
    const unit = weight / (hannEnergy(points) * this.scale * this.scale);
    for (let bin = 0; bin < points; bin++) {
      // The window spreads the mean over bins −1, 0 and 1.
      const share = bin === 0 ? points / 2 : bin === 1 || bin === points - 1 ? -points / 4 : 0;
      const i = floats[(at.work + places[bin]) >> 2] + share * floats[(at.entries >> 2) + 4];
      const q = floats[((at.work + places[bin]) >> 2) + 4] + share * floats[(at.entries >> 2) + 8];
      power[bin] += unit * (i * i + q * q);
    }
  }

  private entryOf(slot: number): number {
    return (this.at.entries >> 2) + 12 * (slot >> 2) + (slot % LANES);
  }

  private addLane(spectrum: BandedSpectrum, slot: number, work: number, weight: number): void {
    const { floats, points } = this;
    const { values } = spectrum;
    const { count, widths } = spectrum.bands;
    const lane = slot % LANES;
    const unit = 1 / (hannEnergy(points) * this.scale * this.scale);
    const zeroI = floats[(work >> 2) + lane] + (floats[this.entryOf(slot) + 4] * points) / 2;
    const zeroQ = floats[(work >> 2) + 4 + lane] + (floats[this.entryOf(slot) + 8] * points) / 2;
    spectrum.zeroBin += weight * unit * (zeroI * zeroI + zeroQ * zeroQ);
    for (let band = 0, i = (this.at.bands >> 2) + lane; band < count; band++, i += 12) {
      const share = (weight * unit) / widths[band];
      values[band] += share * floats[i];
      values[count + band] += share * floats[i + 4];
      values[2 * count + band] = Math.max(values[2 * count + band], unit * floats[i + 8]);
    }
  }
}

export const ENGINES = ['simd', 'reference'] as const;
export type EngineName = (typeof ENGINES)[number];

export function createEngine(name: EngineName): SpectrumEngine {
  return name === 'simd' ? new SimdEngine() : new ReferenceEngine();
}
