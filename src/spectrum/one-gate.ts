import { mean } from '../statistics/descriptive.js';
import { addToSet, emptySet, likelihoodBands, nearBins, spectrumAt } from './bands.js';
import type { BeamSpectra } from './beam.js';
import { addPeriodogram } from './periodogram.js';
import { planSegments } from './segments.js';
import { emptySurvey, isLive, isWhite, steadyPower, surveyGate } from './sample-statistics.js';

/**
 * One gate's interleaved I/Q as a beam of one gate, in double precision and with no check for faults.
 * `whole` always holds the gate, and so does `singleBins` if it has an echo.
 */
export function oneGateSpectra(iq: ArrayLike<number>, maxPoints?: number): BeamSpectra {
  const { points, firstPulses, averages } = planSegments(iq.length / 2, maxPoints);
  const whole = new Float64Array(points);
  for (const first of firstPulses) addPeriodogram(whole, iq, 2 * first, 2, 1 / firstPulses.length);
  // Each segment takes a row of the survey.
  const [samples, survey] = [Float64Array.from(iq), emptySurvey(firstPulses.length)];
  firstPulses.forEach((first, row) =>
    surveyGate(samples.subarray(2 * first, 2 * (first + points)), survey, row),
  );
  const steady = firstPulses.map((_, row) => steadyPower(survey, row));
  const power = mean(survey.power);
  const white = steady.every((own, row) => isWhite(survey.power[row], own, survey.lagOne[row], points));
  const hasEcho = !white && isLive(power);
  const spectra = emptySet(likelihoodBands(points), averages, 1);
  addToSet(spectra, 0, whole, 1);
  return {
    white: Uint8Array.of(Number(white)),
    power: Float64Array.of(power),
    steady: Float64Array.of(mean(steady)),
    echo: Int32Array.of(hasEcho ? 0 : -1),
    spectra,
    faults: new Map(),
    sharedFraction: 0,
    singleBins: new Map(hasEcho ? [[0, nearBins(whole, spectrumAt(spectra, 0))]] : []),
    whole: new Map([[0, whole]]),
  };
}
