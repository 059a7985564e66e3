import { describeCounts } from '../../../../src/gates/status.js';
import { NWRT_GRID } from '../../../../src/model/dc.js';
import { groupBy } from '../../../../src/statistics/descriptive.js';
import { count, list } from '../../../../src/text.js';
import type { Analysis } from '../../regress.js';
import { gateCount, shortfalls, type CaseResult, type Results } from '../../results.js';
import { finding, misfitNames, type Finding } from './finding.js';
import { healthWarnings } from '../html/health.js';
import { shapeSentences } from '../html/shapes.js';
import { windWarnings } from '../wind-figure.js';

// What the terminal and the report say in words.

export const SIMULATED_NOTICE =
  'Simulated data: recovering its constants validates the pipeline, not the paper.';
export const PUBLISHED_NAME = 'the published constants';

function recordingFinding(only: CaseResult): Finding {
  const usable = only.counts.ok ?? 0;
  const misfits = misfitNames([only]);
  const gates = usable
    ? `${usable} of ${count(gateCount(only.counts), 'gate')} gave a usable clutter spectrum.`
    : 'No usable gate: this recording gives no clutter spectrum.';
  const misfit =
    ' The quadratic model does not describe it: use the notches and the measured width, not a, b or f.';
  return {
    outcome: 'undetermined',
    clutter: 'undetermined',
    misfits,
    headline: misfits.length ? gates + misfit : gates,
    details: [
      `Gates: ${describeCounts(only.counts)}.`,
      'One recording gives no regression on wind. For that, list several in a campaign sheet.',
    ],
  };
}

export function findingOf(results: Results, analysis: Analysis | undefined): Finding {
  const { cases, winds } = results;
  // What the fits themselves show about the winds, such as a clock that is hours out, undermines every constant.
  const aboutWinds = windWarnings(results).filter((warning) => !winds?.warnings.includes(warning));
  const found = analysis ? finding(analysis.comparisons, PUBLISHED_NAME, cases) : recordingFinding(cases[0]);
  return { ...found, details: [...aboutWinds, ...shapeSentences(cases), ...found.details] };
}

function tiedKneeWarnings({ settings: { method, q0Db }, cases }: Results): string[] {
  if (!cases.some(({ median }) => median?.knee === 'tied')) return [];
  const why = method === 'paper' ? "The paper's method ties" : 'This run ties';
  return [
    `${why} the knee ${q0Db} dB above the floor, so a, b, f and d_n depend on the radar's floor: if the knee really lies 2 dB from there, f is about 10% off. A run with neither --method paper nor --q0-db fits the knee.`,
  ];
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
    ...healthWarnings(results),
    ...windWarnings(results),
    ...shortfalls(results).map(
      ({ file, status, reason }) =>
        `${file} was ${status === 'skipped' ? 'skipped' : 'cut short'}. ${reason}`,
    ),
    ...(results.warnings ?? []),
    ...tiedKneeWarnings(results),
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
      "The Nyquist velocity is not the paper's 29.4 m/s. The floor is spread over that interval, so c0 and q0 can rightly differ from the published ones.",
    );
  return notes;
}
