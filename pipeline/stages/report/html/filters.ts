import { neededFigure, suppressionFigure } from '../../../../src/figures/filters.js';
import type { FilterAdvice } from '../../filter-advice.js';
import { filterNeedRows } from '../prose/filter-sentences.js';
import {
  figures,
  folded,
  footnote,
  headedTable,
  leftOut,
  MAX_ITEMS,
  openSection,
  type Figure,
} from './html-parts.js';

export function filterFigures(advice: FilterAdvice | undefined, simulated: boolean): Figure[] {
  if (!advice) return [];
  const suppression = {
    file: 'figures/filters.svg',
    svg: suppressionFigure(advice, simulated),
    caption:
      "The dots come from the gates' measured spectra, with the radar's phase noise and without the background. The published model has its own radar's floor. The Gaussian is what designers usually assume.",
  };
  if (advice.needs.length < 2) return [suppression];
  const caption = 'A case that no filter of a family suits has no dot there.';
  return [
    { file: 'figures/filters-wind.svg', svg: neededFigure(advice, simulated), caption },
    { ...suppression, caption: `The windiest case of each foliage. ${suppression.caption}` },
  ];
}

export function filtersSection(advice: FilterAdvice | undefined, pictures: readonly Figure[]): string {
  if (!advice) return '';
  const { targetDb, needs } = advice;
  const meaning = `Each is the mildest of its family that gives ${targetDb} dB in nine cells of ten, with what it gives there, and what it takes from weather 2 m/s wide at zero velocity. All of this is for a still antenna: rotation widens the clutter. filters.csv has every filter.`;
  const table =
    headedTable(filterNeedRows(advice).slice(0, MAX_ITEMS + 1)) +
    leftOut(needs.length, MAX_ITEMS, 'filters.csv') +
    footnote(meaning);
  return openSection(
    'Clutter filters',
    figures(pictures),
    needs.length > 1 ? folded('The filter for each case', table) : table,
  );
}
