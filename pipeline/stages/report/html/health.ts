import { basename } from 'node:path';
import { backgroundFigure } from '../../../../src/figures/background.js';
import { mergeFindings, type Findings, type RadarHealth } from '../../../../src/signal/health.js';
import { count, list } from '../../../../src/text.js';
import type { Results } from '../../results.js';
import { accountOf, decibels, FINDING_NAMES, spurFrequencies } from '../prose/health-sentences.js';
import { backgroundSentences, describeBackground, describeNoise } from '../prose/background.js';
import {
  bullets,
  element,
  figures,
  footnote,
  leftOut,
  MAX_ITEMS,
  section,
  table,
  type Figure,
} from './html-parts.js';

/** One warning for each kind of fault or background, however many recordings have it. */
export function healthWarnings({ inputs }: Pick<Results, 'inputs'>): string[] {
  const faults = FINDING_NAMES.flatMap((name) => {
    const faulty = inputs.flatMap(({ file, summary }) =>
      summary?.health?.[name] ? [{ file, health: summary.health }] : [],
    );
    if (!faulty.length) return [];
    const together: RadarHealth = {
      ...faulty
        .map(({ health }) => ({ [name]: health[name] }))
        .reduce((x: Findings, y) => mergeFindings(x, y), {}),
      repaired: faulty[0].health.repaired,
    };
    const files = list(
      faulty.map(({ file }) => basename(file)),
      3,
    );
    const where = inputs.length > 1 ? ` This is in ${count(faulty.length, 'recording')}: ${files}.` : '';
    return [`${accountOf(name, together)}${where}`];
  });
  const backgrounds = inputs.flatMap(({ summary }) => summary?.background ?? []);
  return [...faults, ...backgroundSentences(backgrounds, inputs.length)];
}

function accountsOf(health: RadarHealth): string[] {
  return FINDING_NAMES.flatMap((name) => accountOf(name, health) ?? []);
}

const PICTURES = 3;

/** The backgrounds that are furthest from white and even; if none is, just one. */
export function backgroundFigures({ inputs }: Results): Figure[] {
  const drawn = inputs.flatMap(({ file, summary }) => {
    const { background, simulated = false } = summary ?? {};
    if (!background?.noiseDb && !background?.levels) return [];
    const { noiseDb = [0], colour } = background;
    const unevenDb = Math.floor(Math.max(...noiseDb) - Math.min(...noiseDb) + (colour?.peakDb ?? 0));
    return [{ file, background, simulated, unevenDb }];
  });
  return drawn
    .sort((x, y) => y.unevenDb - x.unevenDb)
    .filter(({ unevenDb }, i) => i < (unevenDb ? PICTURES : 1))
    .map(({ file, background, simulated }, i) => ({
      file: `figures/background-${i + 1}.svg`,
      svg: backgroundFigure(background, { title: `Background of ${basename(file)}`, simulated }),
      caption: background.levels
        ? 'What the weakest gates hold besides their clutter, in dB over its white part, which is the noise.'
        : 'The noise at each range. The weakest gates hold nothing else besides their clutter.',
    }));
}

/** The report's section. Results from a release that made no checks have none. */
export function healthSection(results: Results, pictures: readonly Figure[]): string {
  const checked = results.inputs.flatMap(({ file, summary }) =>
    summary?.health
      ? [{ file, ...summary, health: summary.health, accounts: accountsOf(summary.health) }]
      : [],
  );
  if (!checked.length) return '';
  // The faulty recordings come first, so that a long list does not lose them.
  const shown = checked
    .toSorted((x, y) => Math.sign(y.accounts.length) - Math.sign(x.accounts.length))
    .slice(0, MAX_ITEMS);
  const faulty = checked.filter(({ accounts }) => accounts.length).length;
  const rows = shown.map(({ file, noiseDb, phaseNoiseDbc, health, background }) => [
    basename(file),
    describeNoise(noiseDb, background),
    background ? describeBackground(background) : 'not measured',
    phaseNoiseDbc == null ? 'not measurable' : `${decibels(phaseNoiseDbc)}c`,
    health.spurs ? spurFrequencies(health.spurs.lines) : 'none',
    FINDING_NAMES.filter((name) => health[name])
      .map((name) => name.replace('_', ' '))
      .join(', ') || 'none',
  ]);
  const verdict = faulty
    ? `found faults in ${faulty} of ${count(checked.length, 'recording')}.`
    : 'found nothing.';
  return section(
    'Radar health',
    element(
      'p',
      `Before any spectrum is made, the samples are checked for misreading, lost pulses, clipping, gain steps, impulses, leakage, range sidelobes, spurs, a receiver offset and shared drift. The checks ${verdict}`,
    ),
    table(['Recording', 'Receiver noise', 'Background', 'Phase-noise floor', 'Spurs', 'Faults found'], rows),
    footnote(
      "Receiver noise is 10 log10 of mean I² + Q², in the file's units. The phase-noise floor is the floor's whole power over the clutter's, in the gates where it stands clear of the receiver noise.",
    ),
    figures(pictures),
    bullets(
      shown.flatMap(({ file, accounts }) => accounts.map((account) => `${basename(file)}: ${account}`)),
    ),
    leftOut(checked.length, shown.length, 'run.json'),
  );
}
