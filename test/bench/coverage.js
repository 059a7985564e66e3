// How often the 95% intervals hold the truth, over simulated campaigns that are fitted from their I/Q.
// Usage: npm run bench:coverage -- [CAMPAIGNS]
import { parseArgs } from 'node:util';
import { DEFAULT_SETTINGS } from '../../pipeline/campaign/settings.ts';
import { regress } from '../../pipeline/stages/regress.ts';
import { PUBLISHED } from '../../src/model/published.ts';
import { shapeFromSlopes } from '../../src/model/shape.ts';
import { SCENES } from '../../src/simulation/sector.ts';
import { groupBy, mean } from '../../src/statistics/descriptive.ts';
import { Random } from '../../src/statistics/random.ts';
import { CASES, fitSector, OTHER_CONSTANTS, scatteredCase } from '../support/campaigns.js';
import { caseHits, constantHits } from '../support/coverage.js';
import { trueMeasures } from '../support/made-cases.js';
import { mapOnAllCores } from './parallel.js';

const { values, positionals } = parseArgs({
  options: { campaigns: { type: 'string', default: '300' } },
  allowPositionals: true,
});
const campaigns = Number(positionals[0] ?? values.campaigns);
if (!(Number.isInteger(campaigns) && campaigns > 0)) throw new Error('Give a whole number of campaigns.');

const WIND_ERROR = 0.1;
const FLOOR_RANGE_DB = 10;
const GATES = 11;

// The I/Q takes nearly all of the time and depends only on the true wind, so each campaign is regressed three times.
const WIND_LOGS = {
  'Exact wind': (each) => ({ windMph: each.trueWindMph }),
  'Wind 10% off': () => ({}),
  'The same, with its spread logged': (each) => ({ windSpreadMph: WIND_ERROR * each.windMph }),
};

/** Clutter unlike the paper's, on a radar whose floor is `lowerDb` below the paper's. */
function constantsWith(lowerDb) {
  return { ...OTHER_CONSTANTS, c0: PUBLISHED.c0 + lowerDb, q0: PUBLISHED.q0 + lowerDb };
}

function simulateCase(conditions, lowerDb, seed, random) {
  const trueWindMph = conditions.windMph * Math.exp(WIND_ERROR * random.normal());
  const scattered = scatteredCase(constantsWith(lowerDb), { ...conditions, windMph: trueWindMph }, 0, random);
  const truth = {
    ...scattered,
    ...shapeFromSlopes(scattered.b, scattered.S, scattered.P0 + 0.3 * random.normal()),
  };
  // Nearly every gate is usable, so that the time goes into gates that count: about 100 a case.
  const clutterDb = [58 + lowerDb, 90 + lowerDb];
  const scene = { ...SCENES.mixed, mix: { noise: 0.08, clutter: 0.92 }, clutterDb };
  const plan = { spectrum: truth, scene, gates: GATES, seed, name: conditions.name };
  const { median, cIsLowerBound, measures, shapes } = fitSector(plan, { seed });
  return { ...conditions, trueWindMph, truth, median, cIsLowerBound, measures, shapes };
}

function simulateCampaign(seed) {
  const random = new Random(seed, 'campaign');
  const lowerDb = FLOOR_RANGE_DB * ((2 * seed - 1) / campaigns - 1);
  const cases = CASES.map((conditions) => simulateCase(conditions, lowerDb, seed, random));
  const third = lowerDb > FLOOR_RANGE_DB / 3 ? 0 : lowerDb > -FLOOR_RANGE_DB / 3 ? 1 : 2;
  return {
    ofCases: cases
      .filter(({ median }) => median)
      .flatMap(({ median, truth, measures }) => caseHits(median, truth, measures, trueMeasures(truth)))
      .map((hit) => ({ ...hit, column: third })),
    ofConstants: Object.values(WIND_LOGS).flatMap((logged, column) => {
      const withWinds = cases.map((each) => ({ ...each, ...logged(each) }));
      const { regressions } = regress(withWinds, { ...DEFAULT_SETTINGS, seed });
      return constantHits(regressions, constantsWith(lowerDb), constantsWith(0)).map((hit) => ({
        ...hit,
        column,
      }));
    }),
  };
}

function printTable(head, hits) {
  const rows = [...groupBy(hits, (hit) => hit.name)].map(([name, all]) => [
    name,
    ...head.slice(1).map((_, column) => {
      const own = all.filter((hit) => hit.column === column).map((hit) => Number(hit.covered));
      return own.length ? `${(100 * mean(own)).toFixed(1)}% of ${own.length}` : '';
    }),
  ]);
  console.log();
  for (const cells of [head, head.map(() => '---'), ...rows]) console.log(`| ${cells.join(' | ')} |`);
}

const seeds = Array.from({ length: campaigns }, (_, i) => i + 1);
const results = await mapOnAllCores(import.meta.url, seeds, simulateCampaign);
console.log(
  `Simulated: ${campaigns} campaigns of ${CASES.length} cases, with floors spread evenly from ${FLOOR_RANGE_DB} dB below the paper's to ${FLOOR_RANGE_DB} dB above.`,
  "A value with no interval or no verdict is not counted. --clutter-only is judged against the same clutter over the paper's floor.",
);
printTable(
  ['Interval', 'Lowest third of floors', 'Middle third', 'Highest third'],
  results.flatMap((each) => each.ofCases),
);
printTable(
  ['Interval', ...Object.keys(WIND_LOGS)],
  results.flatMap((each) => each.ofConstants),
);
