import { UsageError } from '../../../src/errors.js';
import { NOTCHES } from '../../../src/gates/measures.js';
import { binMps } from '../../../src/model/dc.js';
import { matchedToNotch } from '../../../src/simulation/matched.js';
import { measuredSite } from '../../../src/simulation/measured.js';
import type { SectorPlan } from '../../../src/simulation/sector.js';
import { list } from '../../../src/text.js';
import { readResults } from '../../run/store/results.js';

/** A notch of fewer bins than this rests too much on the bins beside the DC line to set the cells' spread by. */
const LEAST_NOTCH_BINS = 5;

type MeasuredPlan = ReturnType<typeof measuredSite> & Pick<SectorPlan, 'prtMs' | 'wavelengthCm'>;

/** The part of a sector's plan that a measured case gives: its spectrum, the spread between its cells, and its radar. */
export function measuredPlan(folder: string, name: string | undefined): MeasuredPlan {
  const { cases } = readResults(folder);
  const chosen =
    name === undefined && cases.length === 1 ? cases[0] : cases.find((each) => each.name === name);
  if (!chosen) {
    const names = list(
      cases.map((each) => `"${each.name}"`),
      20,
    );
    throw new UsageError(
      `${folder} has ${name === undefined ? 'several cases' : `no case "${name}"`}. Give --case, as one of ${names}.`,
    );
  }
  const { cell, median, measures, worstCells, wavelengthCm } = chosen;
  if (!cell || !median || !wavelengthCm)
    throw new UsageError(
      `The case "${chosen.name}" of ${folder} has no measured spectrum to simulate. ${median && !median.dcRemoved && !chosen.filters ? 'An earlier version wrote the folder: run the campaign again.' : 'See its warnings.'}`,
    );
  const notches = NOTCHES.flatMap(([key, suppressionDb]) =>
    measures?.[key]?.value
      ? [{ suppressionDb, medianMps: measures[key].value, p90Mps: worstCells?.[key]?.value }]
      : [],
  );
  const notch =
    notches.find(
      ({ suppressionDb, medianMps }) =>
        suppressionDb >= 30 && medianMps > LEAST_NOTCH_BINS * binMps(median.grid),
    ) ?? notches.at(-1);
  const table = { ...cell, includesFloor: false, widthSpread: 0 };
  const prtMs = Number(((2.5 * wavelengthCm) / median.grid.nyquistMps).toPrecision(7));
  return { ...measuredSite(notch ? matchedToNotch(table, notch) : table), prtMs, wavelengthCm };
}
