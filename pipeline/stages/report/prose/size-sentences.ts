import type { Estimate } from '../../../../src/cases/results.js';
import type { Claim } from '../../../../src/regression/claim.js';
import type { ModelName, Prediction } from '../../../../src/regression/prediction.js';
import { SIZE_NAMES, type PartSize, type SizeName, type Sizes } from '../../../../src/regression/sizes.js';
import { count, list, short } from '../../../../src/text.js';

// The sizes, the models' predictions and the paper's claim, in words.

export const MODEL_NAMES: Record<ModelName, string> = {
  published: "the paper's table",
  billingsley: "Billingsley's model",
  own: "this campaign's own table",
};
const SIZE_WORDS: Record<SizeName, string> = { width: 'width', dn: 'DC ratio' };

function fixed(value: number, places: number): string {
  return (Number(value.toFixed(places)) || 0).toFixed(places);
}

/** "1.31 (1.27 to 1.35)". */
export function estimateText({ value, interval }: Estimate, places: number): string {
  return `${fixed(value, places)}${interval ? ` (${interval.map((end) => fixed(end, places)).join(' to ')})` : ''}`;
}

/** "0.2 dB lower (-0.5 to +0.1)". The interval is that of the difference. */
function dnText({ value, interval }: Estimate): string {
  const ends = interval?.map((end) => `${Number(fixed(end, 1)) > 0 ? '+' : ''}${fixed(end, 1)}`);
  const size = fixed(Math.abs(value), 1);
  const direction = Number(size) ? (value < 0 ? 'lower' : 'higher') : 'off';
  return `${size} dB ${direction}${ends ? ` (${ends.join(' to ')})` : ''}`;
}

export function windsText([low, high]: readonly number[]): string {
  return [...new Set([short(low, 3), short(high, 3)])].join('–');
}

/** "full foliage in its lighter winds". */
export function partName({ foliage, terrain, winds }: PartSize): string {
  if (foliage === undefined) return terrain === undefined ? 'all cases' : `${terrain} terrain`;
  return `${foliage} foliage${winds ? ` in its ${winds} winds` : ''}`;
}

function partText(part: PartSize, name: SizeName): string {
  const size = part[name];
  if (!size) return '';
  return `${partName(part)}, ${name === 'dn' ? dnText(size) : `${estimateText(size, 2)} times as wide`}`;
}

function toleranceText({ limits }: Sizes, name: SizeName): string {
  return name === 'width'
    ? `${short(100 * (limits.width[1] - 1), 3)}% in width`
    : `${short(limits.dn[1])} dB in DC ratio`;
}

function differenceText(sizes: Sizes, name: SizeName): string {
  const beyond = `more than ${toleranceText(sizes, name)}`;
  if (sizes.whole?.[name]?.outcome === 'differs') return beyond;
  const parts = sizes.parts.filter((part) => part[name]?.outcome === 'differs');
  return `${beyond} for ${parts
    .slice(0, 3)
    .map((part) => partText(part, name))
    .join('; and for ')}`;
}

/** What keeps one size from a verdict. */
function missingText(sizes: Sizes, name: SizeName): string {
  const size = sizes.whole?.[name];
  const what = SIZE_WORDS[name];
  if (!size)
    return `The ${what} cannot be compared: the DC line was removed, or the reference has no d_n that is read as ours is.`;
  if (!size.interval) return `The ${what} has no interval: record more gates.`;
  const [least, most] = sizes.limits[name];
  if (size.outcome === 'consistent') {
    const strays = sizes.parts.filter(({ [name]: own }) => own && (own.value < least || own.value > most));
    return `The mean ${what} agrees, but may hide a difference for ${partText(strays[0], name)}: add cases there.`;
  }
  return `The interval of the ${what} crosses the tolerance of ${toleranceText(sizes, name).split(' in ')[0]}, so more cases or gates are needed to judge it.`;
}

function judgement(sizes: Sizes, reference: string): string[] {
  if (sizes.extrapolated)
    return [`No wind lies within those that ${reference} holds for, so there is no verdict.`];
  const having = (outcome: string): SizeName[] =>
    SIZE_NAMES.filter((name) => sizes.outcomes[name] === outcome);
  if (sizes.outcome === 'differs')
    return [
      `The clutter is different, by ${having('differs')
        .map((name) => differenceText(sizes, name))
        .join(', and by ')}.`,
    ];
  const same = having('consistent').map((name) => toleranceText(sizes, name));
  return [
    ...(same.length ? [`The clutter is the same to within ${list(same)}.`] : []),
    ...having('undetermined').map((name) => missingText(sizes, name)),
  ];
}

/** How far the clutter lies from a reference, and then whether that is a difference. Empty if nothing was compared. */
export function sizeSentences(sizes: Sizes, reference: string): string[] {
  const { width, dn } = sizes.whole ?? {};
  if (!width) return [];
  const ofDn = dn ? `, and its DC ratio is ${dnText(dn)}` : '';
  return [
    `Down to ${Math.round(sizes.depthDb)} dB, this clutter is ${estimateText(width, 2)} times as wide as ${reference} says${ofDn}.`,
    ...judgement(sizes, reference),
  ];
}

export function leftOutSentences({ leftOut, whole }: Sizes, reference: string): string[] {
  if (!leftOut.length) return [];
  const why = `${reference} does not cover the foliage, terrain or wind`;
  return whole
    ? [`The sizes leave out ${count(leftOut.length, 'case')}, since ${why}: ${list(leftOut, 4)}.`]
    : [`The clutter's size cannot be compared, since ${why}.`];
}

export function predictionSentences(predictions: readonly Prediction[]): string[] {
  if (predictions.length < 2) return [];
  const each = predictions.map(
    ({ model, gapDb }) =>
      `${MODEL_NAMES[model]}${model === 'own' ? ', with each wind left out in turn,' : ''} to ${fixed(gapDb, 1)} dB`,
  );
  return [`Which model predicts the measured spectra best: ${each.join('; ')}.`];
}

export function claimSentences(claim: Claim | undefined): string[] {
  if (!claim) return [];
  const { outcome, gainDb, interval, cases, holdsIn } = claim;
  const gain = `well above the floor, a parabola gains ${estimateText({ value: gainDb, interval }, 2)} dB on Billingsley's straight line`;
  const where = cases > 1 ? `, and a clear gain in ${holdsIn} of ${cases} cases` : '';
  return [
    {
      holds: `The paper's claim holds: ${gain}${where}.`,
      notShown: `The paper's claim is not borne out: ${gain}${where}.`,
      reversed: `The paper's claim is not borne out: the spectra steepen away from zero, where the paper's flatten. Their bend is ${estimateText({ value: gainDb, interval }, 2)} dB.`,
    }[outcome],
  ];
}
