import type { Segment } from '../../../spectrum/engine.js';
import { isWhite, steadyPower, type Survey } from '../../../spectrum/sample-statistics.js';
import { median } from '../../../statistics/descriptive.js';
import { highest } from '../../choose-gates.js';
import { SIGNAL } from '../../thresholds.js';
import { asSource, copyIn, slowSpectrum, radarsShare, type Copy, type Source } from './common-series.js';

// What the searches for leakage and for range sidelobes both ask of a segment.

export type Holder = Copy & { gate: number };

export const gainOf = ({ i, q }: Copy): number => i * i + q * q;

export function isEmpty({ survey, points }: Segment, gate: number): boolean {
  return isWhite(survey.power[gate], steadyPower(survey, gate), survey.lagOne[gate], points);
}

/** One gate's series, to be sought in others. A quick search takes only some of the pulses. */
export class Search {
  private readonly taken: number;
  private readonly source: Source;

  constructor(
    private readonly segment: Segment,
    gate: number,
    private readonly isQuick = false,
  ) {
    this.taken = Math.min(segment.points / SIGNAL.commonBlocks, isQuick ? SIGNAL.quickPulses : Infinity);
    const spectrum = slowSpectrum(segment.series[gate], this.taken);
    this.source = asSource(spectrum, segment.survey.whitePower[gate] / this.taken);
  }

  /** Those of some gates that hold a copy. */
  holders(gates: readonly number[]): Holder[] {
    const least = this.isQuick ? SIGNAL.suspectCopy : SIGNAL.certainCopy;
    if (this.source.bins.length < SIGNAL.binsPerValue * least) return [];
    return gates
      .map((gate) => ({ gate, ...copyIn(slowSpectrum(this.segment.series[gate], this.taken), this.source) }))
      .filter(({ surprise }) => surprise > least);
  }

  /** How much of the holders' series the strongest of some other gates have, as they would if it were the radar's. */
  radarsShare(holders: readonly Holder[], others: readonly number[]): { share: number; error: number } {
    const { series, survey } = this.segment;
    const strongest = highest(others, survey.power, SIGNAL.driftGates);
    const spectra = strongest.map((gate) => slowSpectrum(series[gate], this.taken));
    return radarsShare(this.source, holders, spectra);
  }
}

/** The test of whether a gate is far steadier than the most restless of some gates, as one that holds only a DC line is. */
export function bareTest(
  survey: Survey,
  gates: readonly number[],
  unrest: Float64Array,
): (gate: number) => boolean {
  const steadiness = (gate: number): number => steadyPower(survey, gate) / unrest[gate];
  const usual = median(highest(gates, unrest, SIGNAL.sidelobeGates).map(steadiness));
  return (gate) => steadiness(gate) > SIGNAL.bareOverUsual * usual;
}
