import { CASE } from '../../../../src/cases/thresholds.js';
import { describeCounts } from '../../../../src/gates/status.js';
import { median } from '../../../../src/statistics/descriptive.js';
import { count, list } from '../../../../src/text.js';
import type { Analysis } from '../../judge.js';
import { gateCount, type CaseResult } from '../../results.js';
import { constantSentences } from './constant-sentences.js';
import { filterSentences } from './filter-sentences.js';
import { claimSentences, leftOutSentences, predictionSentences, sizeSentences } from './size-sentences.js';
import { clockWarnings } from './warnings.js';

// What a run found, in the order that matters: the sizes first, and the tests of the constants last.

export interface Finding {
  headline: string;
  details: string[];
  /** How the constants fared one by one, which goes beside their table. */
  tally: string[];
}

export const PUBLISHED_NAME = 'the published model';

/** A misfit under this cannot be told from the periodograms' own scatter. */
const LEAST_MISFIT_DB = 0.1;

export function misfitNames(cases: readonly CaseResult[]): string[] {
  return cases.filter(({ shapes }) => shapes?.modelFits === false).map(({ name }) => name);
}

export function misfitText(db: number): string {
  return db < LEAST_MISFIT_DB ? `better than ${LEAST_MISFIT_DB} dB` : `${db.toFixed(1)} dB`;
}

/** A few gates scatter so much that any shape seems to fit them. */
export function showsShape({ counts, shapes }: CaseResult): boolean {
  return shapes !== undefined && (counts.ok ?? 0) >= CASE.fewGates;
}

function misfitSentences(cases: readonly CaseResult[]): string[] {
  const misfits = cases.filter(showsShape).flatMap(({ shapes }) => shapes?.misfitDb ?? []);
  if (!misfits.length) return [];
  const [typical, worst] = [median(misfits), Math.max(...misfits)].map(misfitText);
  const atWorst = worst === typical ? '' : `, and to ${worst} in the worst case`;
  return [`A quadratic describes it to ${typical}${atWorst}.`];
}

function gateSentence(only: CaseResult): string {
  const usable = only.counts.ok ?? 0;
  return usable
    ? `${usable} of ${count(gateCount(only.counts), 'gate')} gave a usable clutter spectrum.`
    : 'No usable gate: this recording gives no clutter spectrum.';
}

function recordingDetails({ cases: [only], sizes }: Analysis): string[] {
  return [
    ...(sizes.whole
      ? [
          gateSentence(only),
          'The sizes take the wind as exact. One that is 10% off moves the width by about as much.',
        ]
      : []),
    `Gates: ${describeCounts(only.counts)}.`,
    ...(only.median && only.windMph === undefined
      ? ['Give --foliage, --terrain and --wind-mph to compare it with the published model.']
      : []),
    'One recording gives no regression on wind. For that, list several in a campaign sheet.',
  ];
}

/** A wrong clock or wind undermines everything else, so it is said here as well as in the warnings. */
function windDoubts({ clock, cases }: Analysis): string[] {
  const suspects = cases.filter(({ warnings }) => warnings?.some(({ kind }) => kind === 'suspectWind'));
  const names = list(
    suspects.map(({ name }) => name),
    4,
  );
  return [
    ...clockWarnings(clock),
    ...(names ? [`Check the wind of ${names}: the clutter's width does not go with it.`] : []),
  ];
}

/** `reference` completes "as wide as … says". */
export function findingOf(analysis: Analysis, single: boolean, reference = PUBLISHED_NAME): Finding {
  const { cases, sizes, comparisons, verdict, predictions, claim } = analysis;
  const ofConstants = single
    ? { summary: [], tally: [] }
    : constantSentences(comparisons, verdict, reference);
  const [ofSize, ...judgement] = sizeSentences(sizes, reference);
  const leftOut = leftOutSentences(sizes, reference);
  const opening =
    ofSize ?? (single ? gateSentence(cases[0]) : (leftOut.pop() ?? 'No case has a usable gate.'));
  return {
    headline: [opening, ...misfitSentences(cases), ...judgement].join(' '),
    details: [
      ...windDoubts(analysis),
      ...leftOut,
      ...predictionSentences(predictions),
      ...claimSentences(claim),
      ...filterSentences(analysis.filters),
      ...(single ? recordingDetails(analysis) : ofConstants.summary),
    ],
    tally: ofConstants.tally,
  };
}
