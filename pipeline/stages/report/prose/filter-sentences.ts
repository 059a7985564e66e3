import { extent, greatest } from 'd3-array';
import { groupBy } from '../../../../src/statistics/descriptive.js';
import { count, list, short } from '../../../../src/text.js';
import type { FilterAdvice, FilterNeed } from '../../filter-advice.js';

// Which clutter filter the clutter needs, in words.

const CAUSES = {
  phaseNoise: "the radar's phase noise forbids it",
  background: "the floor may be the receiver's noise or the clutter's tail, so the cause is not known",
  width: 'the clutter is too wide for so few pulses',
};

/** The filters that are enough for all of some cases, each of which some filter suits. */
function enoughForAll(needs: readonly FilterNeed[]): string[] {
  return needs[0].choices.flatMap((_, family) => {
    const rows = needs.map(({ choices }) => choices[family].row);
    return rows.includes(undefined) ? [] : (greatest(rows, (row) => row?.size)?.name ?? []);
  });
}

export function filterSentences(advice: FilterAdvice | undefined): string[] {
  if (!advice) return [];
  const { needs, targetDb, pulses } = advice;
  const goal = `${targetDb} dB of suppression in nine cells of ten, on ${pulses} pulses with a still antenna`;
  const which = (some: readonly FilterNeed[]): string =>
    needs.length === 1
      ? ''
      : some.length === needs.length
        ? ' in every case'
        : ` in ${some.length} of ${count(needs.length, 'case')}`;
  return [...groupBy(needs, ({ shortfall }) => shortfall?.cause)].map(([cause, some]) => {
    if (!cause) {
      const enough = list(enoughForAll(some)).replace(/ and (?=\S+$)/, ' or ');
      return `For ${goal}, the mildest filter that will do${which(some)} is ${enough || 'of a family that changes with the case'}.`;
    }
    const best = [
      ...new Set(extent(some, ({ shortfall }) => shortfall?.bestDb).map((db) => db?.toFixed(0))),
    ].join(' to ');
    return `For ${goal}, no filter was found${which(some).replace('every', 'any')}: ${CAUSES[cause]}.${best ? ` The best gives ${best} dB.` : ''}`;
  });
}

/** A heading, then a row for each case. */
export function filterNeedRows(advice: FilterAdvice | undefined): string[][] {
  if (!advice) return [];
  const head = ['Case', 'Wind (mph)', ...advice.needs[0].choices.map(({ family }) => family)];
  const rows = advice.needs.map(({ name, windMph, choices }) => [
    name,
    short(windMph, 3),
    ...choices.map(({ row }) =>
      row
        ? `${row.name}: ${row.suppressionP10Db?.value.toFixed(1)} dB, loss ${row.weatherLossDb.toFixed(1)} dB`
        : 'none',
    ),
  ]);
  return [head, ...rows];
}
