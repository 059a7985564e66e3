import { count, list, short } from '../../../src/text.js';
import { gateCount, type Results } from '../results.js';

export function methodsParagraph({ settings, inputs, cases, simulated, single, version }: Results): string {
  const summaries = inputs.flatMap((input) => input.summary ?? []);
  const distinct = (values: readonly string[]): string => list([...new Set(values)], 4);
  const fit =
    settings.method === 'paper'
      ? `by least squares in dB to its eq 2, over the bins more than ${settings.q0Db} dB above the floor`
      : `by maximising the Whittle likelihood of its eq 3 plus a floor, with the knee ${settings.q0Db === null ? 'free' : `assumed ${settings.q0Db} dB above the floor`}`;
  const dn =
    settings.dnDefinition === 'density'
      ? '10 log10(1 + R / (1 m/s)), where R is the DC power over the AC peak density'
      : 'd − 10 log10 N';
  const usable = cases.reduce((sum, each) => sum + (each.counts.ok ?? 0), 0);
  const examined = cases.reduce((sum, each) => sum + gateCount(each.counts), 0);
  return [
    `${simulated ? 'Simulated' : 'Recorded'} I/Q from ${count(summaries.length, 'recording')} (wavelength ${distinct(summaries.map((each) => short(each.wavelengthCm)))} cm,`,
    `PRT ${distinct(summaries.map((each) => short(each.prtMs)))} ms) was processed with clutterfit ${version}.`,
    `Beams in the centre ${settings.centreDeg}° were kept, and Hann-windowed periodograms computed with the mean retained (${distinct(summaries.flatMap((each) => each.periodograms))}).`,
    `The quadratic clutter model of Curtis, Zrnić and Yu (2009) was fitted to each gate ${fit}.`,
    `A gate was used if its AC peak stood ${settings.minAcDb} dB above the floor, its floor ${settings.minFloorDb} dB above the receiver noise, and it showed no misfit beyond ${settings.maxMisfitSigma} standard deviations,`,
    `no asymmetry beyond ${settings.maxAsymmetrySigma}, and no line ${settings.maxLineDb} dB above the model; ${usable} of ${examined} gates were used.`,
    cases.some((each) => each.cIsLowerBound) &&
      'Where receiver noise or the tail hid the floor, the strongest gates were used, and there c is a lower bound.',
    summaries.some((each) => each.noiseSource === 'unknown') &&
      'In some recordings the receiver noise could not be measured.',
    `Each case is the geometric median of its gates, with 95% intervals from a jackknife over beams. d_n was taken as ${dn}; the paper does not define it.`,
    !single &&
      `The constants are unweighted least-squares fits to the ${count(cases.filter((each) => each.median).length, 'case')}, with a natural logarithm of wind in mph.`,
    !single &&
      "Their 95% intervals come from a parametric bootstrap that carries sampling error, scatter between cases, error in the logged wind and the method's own bias; comparisons are adjusted by Holm's method.",
    `The random seed was ${settings.seed}.`,
  ]
    .filter(Boolean)
    .join(' ');
}

export const CITATION =
  'Curtis, C. D., D. S. Zrnić and T.-Y. Yu, 2009: Spectral characterization of ground clutter using the NWRT. 34th Conference on Radar Meteorology, American Meteorological Society, P10.15.';
