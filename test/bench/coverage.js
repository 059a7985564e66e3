// How often the 95% intervals hold the truth, over simulated campaigns that are fitted from their I/Q.
import { parseArgs } from 'node:util';
import { DEFAULT_SETTINGS } from '../../pipeline/campaign/settings.ts';
import { regress } from '../../pipeline/stages/regress.ts';
import { columns } from '../../pipeline/cli/terminal.ts';
import { SCENES } from '../../src/simulation/sector.ts';
import { groupBy, mean } from '../../src/statistics/descriptive.ts';
import { Random } from '../../src/statistics/random.ts';
import { CASES, fitSector, OTHER_CONSTANTS, scatteredCase } from '../support/campaigns.js';
import { caseHits, constantHits } from '../support/coverage.js';
import { mapOnAllCores } from './parallel.js';

const { values } = parseArgs({ options: { campaigns: { type: 'string', default: '400' } } });
const WIND_ERRORS = [0, 0.1];
// Nearly every gate is usable, so that the time goes into gates that count: about 100 a case.
const scene = { ...SCENES.mixed, mix: { noise: 0.08, clutter: 0.92 }, clutterDb: [58, 90] };

const jobs = WIND_ERRORS.flatMap((windError) =>
  Array.from({ length: Number(values.campaigns) }, (_, i) => ({ windError, seed: i + 1 })),
);
const results = await mapOnAllCores(import.meta.url, jobs, async ({ windError, seed }) => {
  const random = new Random(seed, 'campaign', windError);
  const cases = [];
  const hits = [];
  for (const conditions of CASES) {
    const truth = scatteredCase(OTHER_CONSTANTS, conditions, windError, random);
    const { median, cIsLowerBound } = await fitSector(
      { spectrum: truth, scene, gates: 11, seed, name: `${conditions.name} ${windError}` },
      { seed },
    );
    cases.push({ ...conditions, median, cIsLowerBound });
    hits.push(...caseHits(median, truth));
  }
  return [
    ...hits,
    ...constantHits(regress(cases, { ...DEFAULT_SETTINGS, seed }).regressions, OTHER_CONSTANTS),
  ].map((hit) => ({ ...hit, windError }));
});

const rows = [...groupBy(results.flat(), (hit) => hit.name)].map(([name, hits]) => [
  name,
  ...WIND_ERRORS.flatMap((windError) => {
    const own = hits.filter((hit) => hit.windError === windError);
    return [(100 * mean(own.map((hit) => Number(hit.covered)))).toFixed(1), String(own.length)];
  }),
]);
console.log(
  `Simulated: ${values.campaigns} campaigns for each column. An undetermined constant has no interval and is not counted.`,
);
console.log(columns([['Interval', 'Exact wind: %', 'of', '10% wind error: %', 'of'], ...rows]));
