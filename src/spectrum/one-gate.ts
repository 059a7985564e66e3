import { mean } from '../statistics/descriptive.js';
import { addToSet, emptySet, likelihoodBands, nearBins, spectrumAt } from './bands.js';
import type { BeamSpectra } from './beam.js';
import { isWhite, momentsOf } from './engine.js';
import { addPeriodogram } from './periodogram.js';
import { planSegments } from './segments.js';

/**
 * One gate's interleaved I/Q as a beam of one gate, in double precision and with no check for faults.
 * `whole` always holds the gate, and so does `singleBins` if it has an echo.
 */
export function oneGateSpectra(iq: ArrayLike<number>, maxPoints?: number): BeamSpectra {
  const { points, firstPulses, averages } = planSegments(iq.length / 2, maxPoints);
  const whole = new Float64Array(points);
  for (const first of firstPulses) addPeriodogram(whole, iq, 2 * first, 2, 1 / firstPulses.length);
  const moments = firstPulses.map((first) => momentsOf(iq, 2 * first, 2, points));
  const power = mean(moments.map((each) => each.power));
  const white = moments.every((each) => isWhite(each.power, each.steady, each.lagOne, points));
  const hasEcho = !white && power > 0 && power < Infinity;
  const spectra = emptySet(likelihoodBands(points), averages, 1);
  addToSet(spectra, 0, whole, 1);
  return {
    white: Uint8Array.of(Number(white)),
    power: Float64Array.of(power),
    steady: Float64Array.of(mean(moments.map((each) => each.steady))),
    echo: Int32Array.of(hasEcho ? 0 : -1),
    spectra,
    faults: new Map(),
    sharedFraction: 0,
    singleBins: new Map(hasEcho ? [[0, nearBins(whole, spectrumAt(spectra, 0))]] : []),
    whole: new Map([[0, whole]]),
  };
}
