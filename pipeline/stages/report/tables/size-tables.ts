import type { Prediction } from '../../../../src/regression/prediction.js';
import type { JudgedSize, Outcome, Sizes } from '../../../../src/regression/sizes.js';
import { withColumnNames } from '../../../campaign/field.js';
import { estimateText, MODEL_NAMES, partName, windsText } from '../prose/size-sentences.js';

// The sizes and the models' predictions as text, the same for the terminal and the report, and as JSON.

const OUTCOME_WORDS: Record<Outcome, string> = {
  differs: 'differs',
  consistent: 'same',
  undetermined: 'undetermined',
};

function cells(size: JudgedSize | undefined, places: number): string[] {
  return size ? [estimateText(size, places), OUTCOME_WORDS[size.outcome]] : ['', ''];
}

/** A heading, then a row for the whole and for each part. Empty if nothing was compared. */
export function sizeRows({ whole, parts }: Sizes): string[][] {
  if (!whole) return [];
  const rows = [whole, ...parts].map((part) => [
    partName(part),
    String(part.cases),
    windsText(part.windsMph),
    ...cells(part.width, 2),
    ...cells(part.dn, 1),
  ]);
  return [
    ['For', 'Cases', 'Winds (mph)', 'Width ratio (95%)', 'Verdict', 'Difference in d_n, dB (95%)', 'Verdict'],
    ...rows,
  ];
}

export function predictionRows(predictions: readonly Prediction[]): string[][] {
  if (!predictions.length) return [];
  const rows = predictions.map(({ model, cases, gapDb, worstGapDb, dnErrorDb }) => [
    MODEL_NAMES[model],
    String(cases),
    ...[gapDb, worstGapDb, dnErrorDb].map((db) => db?.toFixed(1) ?? ''),
  ]);
  return [
    ['Predicted by', 'Cases', 'Spectrum, median case (dB)', 'Worst case (dB)', 'd_n, median case (dB)'],
    ...rows,
  ];
}

/** A part's or a case's sizes, under the names that cases.csv gives them. */
function jsonSize({ width, dn, ...rest }: Partial<Record<'width' | 'dn', object>>): object {
  return { ...withColumnNames(rest), width_ratio: width, d_n_difference: dn };
}

export function sizesJson({
  outcome,
  outcomes,
  limits,
  depthDb,
  whole,
  parts,
  cases,
  leftOut,
  extrapolated,
}: Sizes): object {
  return {
    outcome,
    outcomes: { width_ratio: outcomes.width, d_n_difference: outcomes.dn },
    limits: jsonSize(limits),
    depth_db: depthDb,
    ...(whole && { width_ratio: whole.width, d_n_difference: whole.dn }),
    extrapolated,
    left_out: leftOut,
    parts: parts.map(jsonSize),
    cases: cases.map((each) => ({ ...jsonSize(each), reference: undefined })),
  };
}
