import { addScaled } from '../arrays.js';
import { memo } from '../memo.js';
import { mean } from '../statistics/descriptive.js';
import { changeSpectra, CHANNELS, type Channel } from './changes.js';
import { multiply, type References } from './references.js';
import { splitOf } from './shared-changes.js';
import { sharedSeries, sharingOf, type Sharing } from './slow-part.js';

/** e^−(gain + j · scale · phase) for each pulse, interleaved. */
export function undoing(phase: Float64Array, scale: number, gain?: Float64Array): Float64Array {
  const factors = new Float64Array(2 * phase.length);
  for (let pulse = 0; pulse < phase.length; pulse++) {
    const size = gain ? Math.exp(-gain[pulse]) : 1;
    factors[2 * pulse] = size * Math.cos(scale * phase[pulse]);
    factors[2 * pulse + 1] = -size * Math.sin(scale * phase[pulse]);
  }
  return factors;
}

/** The references' series as removal leaves them, with what has been taken out of them so far. */
export class Removal {
  readonly gain: Float64Array;
  readonly phase: Float64Array;
  readonly phasePerGate: Float64Array;
  private readonly series: Float32Array[];
  private readonly alike: number[];
  private readonly byRange: number[];
  private readonly split: number;

  constructor(
    { gates, series }: References,
    private readonly bands: readonly number[][],
  ) {
    [this.gain, this.phase, this.phasePerGate] = [0, 1, 2].map(() => new Float64Array(series[0].length / 2));
    this.series = series.map((iq) => iq.slice());
    this.alike = gates.map(() => 1);
    this.byRange = gates.map((gate) => gate - mean(gates));
    this.split = splitOf(gates);
  }

  /** What all gates still share alike, in each channel. */
  measure(): Sharing[] {
    return sharingOf(this.series, CHANNELS, this.bands, this.alike, this.split);
  }

  /** Takes out those that are certain, and says whether any was. */
  takeOutAlike(sharings: readonly Sharing[]): boolean {
    return this.takeOut(sharings, this.alike, this);
  }

  /** The same for a phase that grows with range. No part of that is the oscillator's white noise. */
  takeOutByRange(): boolean {
    const [growing] = sharingOf(this.series, ['phase'], this.bands, this.byRange, this.split);
    return this.takeOut([{ ...growing, whitePower: 0 }], this.byRange, {
      gain: this.gain,
      phase: this.phasePerGate,
    });
  }

  /** Takes out a phase that is known to grow with range. */
  startFrom(phasePerGate: Float64Array): void {
    this.phasePerGate.set(phasePerGate);
    this.series.forEach((iq, i) => multiply(iq, undoing(phasePerGate, this.byRange[i])));
  }

  private takeOut(
    sharings: readonly Sharing[],
    loadings: readonly number[],
    totals: Record<Channel, Float64Array>,
  ): boolean {
    const certain = sharings.filter(({ isCertain }) => isCertain);
    if (!certain.length) return false;
    const spectra = this.series.map((iq) => changeSpectra(iq, false));
    const parts: Partial<Record<Channel, Float64Array>> = {};
    for (const sharing of certain)
      addScaled(totals[sharing.channel], (parts[sharing.channel] = sharedSeries(spectra, sharing)));
    const { gain, phase = new Float64Array(totals.phase.length) } = parts;
    const factorsAt = memo((loading: number) => undoing(phase, loading, gain));
    this.series.forEach((iq, i) => multiply(iq, factorsAt(loadings[i])));
    return true;
  }
}
