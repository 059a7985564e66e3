// How often the 95% intervals hold the truth, over simulated campaigns that are fitted from their I/Q.
// The allowances for the method's bias were tuned on the first kind of scene, so untidy sites are measured too.
// It fails if a share lies further from 95% than chance explains.
// Usage: npm run bench:coverage -- [CAMPAIGNS] [--sectors N] [--seed N] [--short]
import { parseArgs } from 'node:util';
import { DEFAULT_SETTINGS } from '../../pipeline/campaign/settings.ts';
import { analyse } from '../../pipeline/stages/judge.ts';
import { regress } from '../../pipeline/stages/regress.ts';
import { PUBLISHED } from '../../src/model/published.ts';
import { shapeFromSlopes } from '../../src/model/shape.ts';
import { SCENES } from '../../src/simulation/sector.ts';
import { groupBy, mean } from '../../src/statistics/descriptive.ts';
import { Random } from '../../src/statistics/random.ts';
import { CASES, fitSector, OTHER_CONSTANTS, scatteredCase } from '../support/campaigns.js';
import { caseHits, constantHits } from '../support/coverage.js';
import { trueMeasures } from '../support/made-cases.js';
import { sitePlan, SITES, siteTruth } from '../support/sites.js';
import { caseOf, trueRatio } from '../support/untidy.js';
import { check, printTable } from './checks.js';
import { mapOnAllCores } from './parallel.js';

const { values, positionals } = parseArgs({
  options: {
    campaigns: { type: 'string' },
    sectors: { type: 'string' },
    seed: { type: 'string', default: '1' },
    short: { type: 'boolean' },
  },
  allowPositionals: true,
});
const campaigns = Number(positionals[0] ?? values.campaigns ?? (values.short ? 24 : 300));
const sectors = Number(values.sectors ?? (values.short ? 14 : 140));
const firstSeed = Number(values.seed);
if (!(Number.isInteger(campaigns) && campaigns >= 0)) throw new Error('Give a whole number of campaigns.');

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
  const lowerDb = FLOOR_RANGE_DB * ((2 * (seed - firstSeed) + 1) / campaigns - 1);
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

/** Sites on which no allowance for the method's bias was tuned. Where eq 3 is true of the median cell, it is checked too. */
const UNTUNED = {
  'Varied cells': { traits: SITES.varied, isEq3: true },
  Traffic: { traits: SITES.traffic, isEq3: true },
  Insects: { traits: SITES['insects-across'], isEq3: true },
  '1/f phase noise': { traits: SITES.flicker, isEq3: true },
  'Another tail': { traits: SITES['steep-tail'] },
  Stands: { traits: SITES.stands },
  Ripples: { traits: SITES.rippled },
};

function simulateSector({ column, seed }) {
  const { traits, isEq3 } = Object.values(UNTUNED)[column];
  const conditions = CASES[seed % CASES.length];
  const plan = sitePlan(traits, { ...conditions, gates: 24, seed });
  const fitted = fitSector(plan, { seed });
  if (!fitted.median?.intervals) return [];
  const [{ size }] = analyse({
    cases: [caseOf(conditions, fitted)],
    settings: DEFAULT_SETTINGS,
    single: true,
  }).cases;
  const { b, f, P0 } = plan.spectrum;
  const truths = {
    width: trueRatio(plan, fitted.median.values),
    dn: siteTruth(plan, { cells: 2000 }).median.dn,
    ...(isEq3 && { b, f, P0 }),
  };
  const intervals = { ...fitted.median.intervals, width: size.width.interval };
  return Object.entries(truths).flatMap(([name, truth]) => {
    const [low, high] = intervals[name] ?? [];
    return low === undefined
      ? []
      : { name: `a case's ${name}`, column, covered: low <= truth && truth <= high };
  });
}

const shareOf = (hits) => mean(hits.map((hit) => Number(hit.covered)));

function printHits(head, hits) {
  const rows = [...groupBy(hits, (hit) => hit.name)].map(([name, all]) => [
    name,
    ...head.slice(1).map((_, column) => {
      const own = all.filter((hit) => hit.column === column);
      return own.length ? `${(100 * shareOf(own)).toFixed(1)}% of ${own.length}` : '';
    }),
  ]);
  printTable([head, ...rows]);
}

/** `draws` is the number of independent ones. The limits widen by three standard errors for so many. */
function checkShare(what, hits, draws, least, most) {
  if (!hits.length) return;
  const slack = 3 * Math.sqrt((0.95 * 0.05) / draws);
  const [low, high] = [least - slack, most + slack].map((limit) => Number(limit.toFixed(3)));
  console.log(`${what}: ${(100 * shareOf(hits)).toFixed(1)}% of ${hits.length}`);
  check(what, shareOf(hits), low, high);
}

const seeds = (n) => Array.from({ length: n }, (_, i) => i + firstSeed);
const jobs = [
  ...seeds(campaigns).map((seed) => ({ seed })),
  ...seeds(sectors).flatMap((seed) => Object.keys(UNTUNED).map((_, column) => ({ column, seed }))),
];
const done = await mapOnAllCores(import.meta.url, jobs, (job) =>
  'column' in job ? simulateSector(job) : simulateCampaign(job.seed),
);
const ofCases = done.slice(0, campaigns).flatMap((each) => each.ofCases);
const ofConstants = done.slice(0, campaigns).flatMap((each) => each.ofConstants);
const ofSites = done.slice(campaigns).flat();

console.log(
  `Simulated: ${campaigns} campaigns of ${CASES.length} cases, with floors spread evenly from ${FLOOR_RANGE_DB} dB below the paper's to ${FLOOR_RANGE_DB} dB above.`,
  "A value with no interval or no verdict is not counted. --clutter-only is judged against the same clutter over the paper's floor.\n",
);
printHits(['Interval', 'Lowest third of floors', 'Middle third', 'Highest third'], ofCases);
printHits(['Interval', ...Object.keys(WIND_LOGS)], ofConstants);
console.log(`Simulated: ${sectors} sectors at each untidy site, over the winds of the paper's cases.\n`);
printHits(['Interval', ...Object.keys(UNTUNED)], ofSites);

// A case's intervals go together, and so do a campaign's, so each counts as a few independent draws.
checkShare("All cases' intervals", ofCases, 3 * campaigns * CASES.length, 0.95, 0.975);
checkShare(
  "All constants' intervals",
  ofConstants.filter(({ name }) => /^[bcdfq]\d/.test(name)),
  10 * campaigns,
  0.94,
  0.975,
);
checkShare(
  'Width ratios at untidy sites',
  ofSites.filter(({ name }) => name.endsWith('width')),
  sectors * Object.keys(UNTUNED).length,
  0.93,
  1,
);
checkShare('All intervals at untidy sites', ofSites, 2 * sectors * Object.keys(UNTUNED).length, 0.88, 1);
