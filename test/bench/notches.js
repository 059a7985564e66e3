// How well whole campaigns give the notches where something else is in the beam, or the cells are unlike any formula.
// It fails if a figure misses its limit. Usage: npm run bench:notches -- [--campaigns N] [--seed N]
import { parseArgs } from 'node:util';
import { greatest, mean, range, sum } from 'd3-array';
import { DEFAULT_SETTINGS } from '../../pipeline/campaign/settings.ts';
import { analyse } from '../../pipeline/stages/judge.ts';
import { STATUSES } from '../../src/gates/status.ts';
import { CASES, fitSector, rms } from '../support/campaigns.js';
import { sitePlan, SITES, siteTruth, trueGates } from '../support/sites.js';
import { caseOf } from '../support/untidy.js';
import { check, printTable } from './checks.js';
import { mapOnAllCores } from './parallel.js';

const { values } = parseArgs({
  options: { campaigns: { type: 'string', default: '2' }, seed: { type: 'string', default: '101' } },
});

/** From case to case, they stand 10 to 35 dB over the noise and drift at various speeds. */
const insectsOf = (i) => ({
  insects: { severity: 10 + (25 * ((5 * i) % 14)) / 13, mps: [0, 5, 1, -3, -0.5, 2, 8][i % 7] },
});
/** Each site's traits in a case, and the largest error of a campaign's notches, in percent. */
const TRIED = {
  Tidy: { traits: () => SITES.tidy, limit: 4 },
  Insects: { traits: (i) => ({ ...SITES['insects-across'], ...insectsOf(i) }), limit: 6, widthLimit: 4 },
  'Widely varying cells': { traits: () => SITES.varied, limit: 4 },
  'Swaying branches': { traits: () => SITES.swaying, limit: 6 },
  'All three at once': {
    traits: (i) => ({ ...SITES.swaying, 'width-spread': 0.3, ...insectsOf(i) }),
    limit: 8,
  },
  'Varying cells, showers and traffic': {
    traits: () => ({ ...SITES.varied, showers: 8, traffic: 8 }),
    limit: 4,
  },
};
const NOTCHES = [20, 30, 40];
const P90_LIMIT_PERCENT = 7;

function measureCase({ site, seed, i }) {
  const plan = sitePlan(TRIED[site].traits(i), { ...CASES[i], seed });
  const fitted = fitSector(plan);
  const truth = siteTruth(plan);
  const errorOf = (found, truly) => 100 * Math.log(found?.value / truly);
  const kinds = trueGates(plan).flat();
  const intruders = range(kinds.length).filter((row) => !['clutter', 'noise'].includes(kinds[row].kind));
  return {
    result: caseOf(CASES[i], fitted),
    summary: fitted.summary,
    median: NOTCHES.map((db) => errorOf(fitted.measures?.[`notch${db}Mps`], truth.median[`notch${db}Mps`])),
    p90: NOTCHES.map((db) => errorOf(fitted.worstCells?.[`notch${db}Mps`], truth.p90[`notch${db}Mps`])),
    trueRatio: truth.median.widthRatio,
    intruders: intruders.length,
    passed: intruders.filter((row) => STATUSES[fitted.table.status[row]] === 'ok').length,
  };
}

const seeds = range(Number(values.campaigns)).map((i) => i + Number(values.seed));
const jobs = Object.keys(TRIED).flatMap((site) =>
  seeds.flatMap((seed) => CASES.map((_, i) => ({ site, seed, i }))),
);
const measured = await mapOnAllCores(import.meta.url, jobs, measureCase);

function widthError(cases) {
  const { sizes } = analyse({
    cases: cases.map(({ result }) => result),
    inputs: cases.map(({ result, summary }) => ({ file: result.name, summary })),
    settings: DEFAULT_SETTINGS,
  });
  return 100 * (Math.log(sizes.whole.width.value) - mean(cases, ({ trueRatio }) => Math.log(trueRatio)));
}

console.log(
  `Simulated: ${seeds.length} campaigns of ${CASES.length} cases at each site, with 600 gates a case.`,
  "Errors are in percent: the worst campaign's mean, and in brackets the rms of single cases.\n",
);
const rows = Object.entries(TRIED).map(([site, { limit, widthLimit }]) => {
  const campaigns = seeds.map((seed) =>
    measured.filter((_, j) => jobs[j].site === site && jobs[j].seed === seed),
  );
  const cases = campaigns.flat();
  const worst = (errorOf) => greatest(campaigns.map(errorOf), (error) => Math.abs(error));
  const cell = (key, k, most) => {
    const error = worst((campaign) => mean(campaign, (each) => each[key][k]));
    check(`${site}: error of the ${key} ${NOTCHES[k]} dB notch, %`, error, -most, most);
    return `${error.toFixed(1)} (${rms(cases.map((each) => each[key][k]).filter(Number.isFinite)).toFixed(1)})`;
  };
  const width = worst(widthError);
  if (widthLimit) check(`${site}: error of the width ratio, %`, width, -widthLimit, widthLimit);
  const withheld = cases.filter(({ result }) => !result.median).length;
  check(`${site}: cases withheld`, withheld, 0, 0);
  return [
    site,
    ...NOTCHES.map((_, k) => cell('median', k, limit)),
    ...NOTCHES.map((_, k) => cell('p90', k, P90_LIMIT_PERCENT)),
    width.toFixed(1),
    `${cases.filter(({ median }) => Number.isNaN(median[2])).length} of ${cases.length}`,
  ];
});
printTable([
  [
    'Site',
    ...NOTCHES.map((db) => `${db} dB`),
    ...NOTCHES.map((db) => `${db} dB, p90`),
    'Width ratio',
    'No 40 dB notch',
  ],
  ...rows,
]);
const [passed, intruders] = ['passed', 'intruders'].map((key) => sum(measured, (each) => each[key]));
console.log(`Gates with a shower or a vehicle that were given ok: ${passed} of ${intruders}`);
check('Share of those that passed', passed / intruders, 0, 0.02);
