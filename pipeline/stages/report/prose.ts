import { describeCounts } from '../../../src/gates/status.js';
import { NWRT_GRID } from '../../../src/model/dc.js';
import { finding, type Finding } from './finding.js';
import { groupBy } from '../../../src/statistics/descriptive.js';
import { count, list, short } from '../../../src/text.js';
import type { Analysis } from '../regress.js';
import { gateCount, shortfalls, type Results } from '../results.js';

// What the terminal and the report say in words.

export const SIMULATED_NOTICE =
  'Simulated data: recovering its constants validates the pipeline, not the paper.';
export const PUBLISHED_NAME = 'the published constants';

export function findingOf({ cases: [only] }: Results, analysis: Analysis | undefined): Finding {
  if (analysis) return finding(analysis.comparisons, PUBLISHED_NAME);
  const usable = only.counts.ok ?? 0;
  return {
    outcome: 'undetermined',
    headline: usable
      ? `${usable} of ${count(gateCount(only.counts), 'gate')} gave a usable clutter spectrum.`
      : 'No usable gate: this recording gives no clutter spectrum.',
    details: [
      `Gates: ${describeCounts(only.counts)}.`,
      'One recording gives no regression on wind. For that, list several in a campaign sheet.',
    ],
  };
}

/** Each distinct note once, after the names of all that it applies to. */
function gathered(noun: string, pairs: readonly (readonly [name: string, note: string])[]): string[] {
  return [...groupBy(pairs, ([, note]) => note)].map(([note, group]) => {
    const names = [...new Set(group.map(([name]) => name))];
    return `${noun}${noun && names.length > 1 ? 's' : ''} ${list(names, 4)}: ${note}`.trim();
  });
}

/** What could make a number mislead. */
export function warningsOf(results: Results): string[] {
  return [
    ...shortfalls(results).map(
      ({ file, status, reason }) =>
        `${file} was ${status === 'skipped' ? 'skipped' : 'cut short'}. ${reason}`,
    ),
    ...gathered(
      'Case',
      results.cases.flatMap(({ name, notes }) => notes.map((note) => [name, note] as const)),
    ),
  ];
}

/** How the recordings were read. */
export function notesOf({ inputs, cases, settings, single }: Results): string[] {
  const usual = `${settings.points} pulses: one ${settings.points}-point periodogram`;
  const notes = gathered(
    '',
    inputs.flatMap(({ file, summary }) => {
      const unusual = (summary?.periodograms ?? [])
        .filter((text) => text !== usual)
        .map((text) => `Dwells of ${text}.`);
      return [...(summary?.notes ?? []), ...unusual].map((note) => [file, note] as const);
    }),
  );
  const otherRadar = cases.some(
    ({ median }) => median && Math.abs(median.grid.nyquistMps / NWRT_GRID.nyquistMps - 1) > 0.05,
  );
  if (otherRadar && !single)
    notes.push(
      "The Nyquist velocity is not the paper's 29.4 m/s. The floor is spread over that interval, so c0 can rightly differ from the published one.",
    );
  return notes;
}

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
      "Their 95% intervals come from simulated repeats that carry sampling error, scatter between cases, error in the logged wind and the method's own bias; comparisons are adjusted by Holm's method.",
    `The random seed was ${settings.seed}.`,
  ]
    .filter(Boolean)
    .join(' ');
}

export const CITATION =
  'Curtis, C. D., D. S. Zrnić and T.-Y. Yu, 2009: Spectral characterization of ground clutter using the NWRT. 34th Conference on Radar Meteorology, American Meteorological Society, P10.15.';
