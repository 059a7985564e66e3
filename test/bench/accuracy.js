// How well cases are recovered from simulated sectors: under other floors, with other dwells, with other shapes,
// and at untidy sites. It fails if a figure misses its limit. --short is one small run of each kind, for .ci/run.
import { parseArgs } from 'node:util';
import { extent, max, min } from 'd3-array';
import { STATUSES } from '../../src/gates/status.ts';
import { evaluateConstants } from '../../src/model/constants.ts';
import { gateTruth, SCENES } from '../../src/simulation/sector.ts';
import { mean } from '../../src/statistics/descriptive.ts';
import { CASES, fitSector, OTHER_CONSTANTS, rms } from '../support/campaigns.js';
import { MEASURES, shapedSector, TRUE_SHAPES, trueMeasuresOf } from '../support/shapes.js';
import { UNTIDY, untidyCampaign } from '../support/untidy.js';
import { check, printTable } from './checks.js';
import { mapOnAllCores } from './parallel.js';

const { values: given } = parseArgs({
  options: {
    campaigns: { type: 'string' },
    sectors: { type: 'string' },
    sites: { type: 'string' },
    seed: { type: 'string', default: '1' },
    short: { type: 'boolean' },
  },
});
const values = {
  ...(given.short ? { campaigns: 1, sectors: 2, sites: 1 } : { campaigns: 5, sectors: 20, sites: 5 }),
  ...given,
};
const SITE_GATES = values.short ? 30 : 60;
const independent = { ...SCENES.mixed, correlated: false };
const SOUND_HEIGHT_DB = 38;
/** The largest rms errors: of f and b in percent, then of d_n, P0 and c in dB. */
const USUAL_LIMITS = [2.5, 2.5, 0.25, 0.4, 0.45];
const LOOSER_LIMITS = [4, 4, 0.4, 0.65, 0.5];
const ALL_VARIANTS = [
  { name: 'Floor 10 dB lower', floorDb: -10 },
  { name: 'Floor 5 dB lower', floorDb: -5 },
  { name: "The paper's floor", short: true },
  { name: 'Floor 5 dB higher', floorDb: 5 },
  { name: 'Floor 10 dB higher', floorDb: 10, limits: LOOSER_LIMITS },
  { name: 'Floor 20 dB higher, over the knee', floorDb: 20 },
  {
    name: 'Receiver noise as the floor',
    short: true,
    floorDb: -60,
    design: { scene: { ...independent, clutterDb: [15, 70] } },
  },
  { name: 'Correlated gates', design: { scene: SCENES.mixed }, limits: LOOSER_LIMITS },
  { name: '2048 pulses', design: { pulses: 2048 }, limits: LOOSER_LIMITS },
  { name: '6000 pulses', design: { pulses: 6000 } },
  {
    name: 'C band, PRT 0.5 ms, 8192 points',
    design: { wavelengthCm: 5.3, prtMs: 0.5, pulses: 8192 },
    settings: { points: 8192 },
  },
  { name: '`--method paper`', settings: { method: 'paper' }, limits: [9, 2.5, 0.35, Infinity, 0.6] },
];
const VARIANTS = ALL_VARIANTS.filter(({ short }) => short || !values.short);

const seeds = (n) => Array.from({ length: Number(n) }, (_, i) => i + Number(values.seed));
const jobs = [
  ...seeds(values.sites).flatMap((seed) => Object.keys(UNTIDY).map((site) => ({ seed, site }))),
  ...seeds(values.campaigns).flatMap((seed) =>
    VARIANTS.flatMap((variant) => CASES.map((conditions) => ({ seed, variant, conditions }))),
  ),
  ...seeds(values.sectors).flatMap((seed) => Object.keys(TRUE_SHAPES).map((shape) => ({ seed, shape }))),
];

function recoverCase({ seed, variant: { name, floorDb = 0, design, settings }, conditions }) {
  const model = evaluateConstants(OTHER_CONSTANTS, conditions);
  const truth = { ...model, c: model.c - floorDb };
  const plan = { spectrum: truth, scene: independent, seed, name: `${name} ${conditions.name}`, ...design };
  const { median, shapes, notes, cIsLowerBound, table, sector } = fitSector(plan, settings);
  const gates = Array.from(table.status, (code, row) => [
    gateTruth(sector, table.beam[row], table.gate[row]).kind,
    STATUSES[code] === 'ok',
  ]);
  const { f, b, c, dn, P0 } = median?.values ?? {};
  const errors = [
    median?.knee === 'hidden' ? NaN : 100 * (f / truth.f - 1),
    100 * (b / truth.b - 1),
    dn - truth.dn,
    median?.knee === 'measured' ? P0 - truth.P0 : NaN,
    cIsLowerBound ? NaN : c - truth.c,
  ];
  return {
    name,
    gates,
    errors,
    weak: truth.c < SOUND_HEIGHT_DB,
    warned: notes.length > 0,
    unmeasured: Number.isNaN(errors[0]),
    shapes,
  };
}

function recoverShape({ seed, shape }) {
  const { measures, shapes } = fitSector({ ...shapedSector(shape), scene: independent, seed, name: shape });
  const truth = trueMeasuresOf(shape);
  return {
    name: shape,
    shapes,
    errors: MEASURES.map((key) => 100 * (measures?.[key]?.value / truth[key] - 1)),
  };
}

const holds = ({ interval }, truth) => interval[0] <= truth && truth <= interval[1];

function judgeSite({ seed, site }) {
  const { analysis, truths, warnings } = untidyCampaign(UNTIDY[site], { seed, gates: SITE_GATES });
  const { sizes, verdict, comparisons, cases } = analysis;
  const truth = Math.exp(mean(truths.map(Math.log)));
  const open = comparisons.filter((row) => row.verdict === 'undetermined');
  return {
    name: site,
    ratio: sizes.whole.width.value,
    truth,
    covered: holds(sizes.whole.width, truth),
    caseHits: cases.map(({ size }, i) => holds(size.width, truths[i])),
    bySize: sizes.outcome,
    byConstants: verdict.outcome,
    warnings: warnings.length,
    verdicts: comparisons.length - open.length,
    // A straight line has no knee, and d0 and d1 need d_n to stand clear of its level at two winds.
    withheld: open.filter(
      ({ name, remarks }) =>
        !/^d[01]$/.test(name) &&
        !remarks.some(({ kind, flaw }) => kind === 'noKnee' || flaw === 'kneeAbsent'),
    ).length,
  };
}

const results = await mapOnAllCores(import.meta.url, jobs, (job) =>
  job.site ? judgeSite(job) : job.shape ? recoverShape(job) : recoverCase(job),
);

const named = (name) => results.filter((result) => result.name === name);
const share = (some, test) => `${some.filter(test).length} of ${some.length}`;
const errorsOf = (cases, i) => cases.map((each) => each.errors[i]).filter(Number.isFinite);
function errorCells(cases, digits) {
  return digits.map((places, i) => {
    const errors = errorsOf(cases, i);
    return errors.length ? `${rms(errors).toFixed(places)} (${mean(errors).toFixed(places)})` : '';
  });
}

console.log(
  `Simulated: ${values.sites} campaigns of ${CASES.length} cases at each site, with ${10 * SITE_GATES} gates a case.`,
  "The true ratio is that of the site's own spectra. Exit codes are those of validate --clutter-only.\n",
);
printTable([
  [
    'Site',
    'Width ratio',
    'True',
    'Interval holds it',
    "Cases' intervals do",
    'Called the same',
    'Exit 4 by size',
    'Exit 4 by constants',
    'Most warnings',
    'Fewest verdicts, of 17',
  ],
  ...Object.keys(UNTIDY).map((name) => {
    const runs = named(name);
    return [
      name,
      [...new Set(extent(runs, ({ ratio }) => ratio).map((ratio) => ratio?.toFixed(3)))].join(' to '),
      mean(runs.map(({ truth }) => truth)).toFixed(3),
      share(runs, ({ covered }) => covered),
      share(
        runs.flatMap(({ caseHits }) => caseHits),
        Boolean,
      ),
      share(runs, ({ bySize }) => bySize === 'consistent'),
      share(runs, ({ bySize }) => bySize === 'differs'),
      share(runs, ({ byConstants }) => byConstants === 'differs'),
      max(runs, ({ warnings }) => warnings),
      min(runs, ({ verdicts }) => verdicts),
    ];
  }),
]);
for (const [name, { ratio: made, withinPercent = 4, differs = false }] of Object.entries(UNTIDY))
  for (const { ratio, truth, bySize, byConstants, warnings, withheld } of named(name)) {
    check(
      `${name}: error of the width ratio, %`,
      100 * Math.abs(ratio / (made ?? truth) - 1),
      0,
      withinPercent,
    );
    check(`${name}: exit code by size`, bySize === 'differs' ? 4 : 0, differs ? 4 : 0, differs ? 4 : 0);
    if (differs) check(`${name}: exit code by constants`, byConstants === 'differs' ? 4 : 0, 4, 4);
    check(`${name}: warnings`, warnings, 0, 4);
    check(`${name}: verdicts withheld`, withheld, 0, 0);
  }
const siteHits = results.flatMap(({ caseHits = [] }) => caseHits);
if (siteHits.length) check("Coverage of the cases' width ratios", mean(siteHits.map(Number)), 0.88, 1);

console.log(
  `Simulated: ${values.campaigns} campaigns of ${CASES.length} cases for each row. Errors are rms (mean).\n`,
);
printTable([
  ['Variant', 'Gates', 'f, %', 'b, %', 'd_n, dB', 'P0, dB', 'c, dB', 'No f', 'Called a misfit'],
  ...VARIANTS.map(({ name }) => {
    const cases = named(name).filter(({ weak }) => !weak);
    const usable = mean(cases.map(({ gates }) => gates.filter(([, ok]) => ok).length));
    return [
      name,
      usable.toFixed(0),
      ...errorCells(cases, [1, 1, 2, 2, 2]),
      share(cases, (each) => each.unmeasured),
      share(cases, (each) => each.shapes?.modelFits === false),
    ];
  }),
]);
const campaignCases = results.filter((each) => each.gates);
console.log(
  `Cases under ${SOUND_HEIGHT_DB} dB, left out above, that were warned of: ${share(
    campaignCases.filter((each) => each.weak),
    (each) => each.warned,
  )}`,
);
console.log(
  `Cases with the quadratic named best: ${share(
    campaignCases.filter((each) => !each.weak && each.shapes),
    (each) => each.shapes.bestShape === 'quadratic',
  )}`,
);
const gates = campaignCases.flatMap((each) => each.gates);
for (const kind of ['noise', 'rain', 'target', 'tower'])
  console.log(
    `${kind} gates given ok: ${share(
      gates.filter(([own]) => own === kind),
      ([, ok]) => ok,
    )}`,
  );

console.log(`\nSimulated: ${values.sectors} sectors of each shape. Errors are rms (mean), in percent.\n`);
printTable([
  [
    'Shape',
    '20 dB notch',
    '30 dB notch',
    '40 dB notch',
    'Width',
    'True shape named',
    'Called a misfit',
    'Misfit, dB',
  ],
  ...Object.entries(TRUE_SHAPES).map(([name, { best }]) => {
    const cases = named(name);
    return [
      name,
      ...errorCells(cases, [1, 1, 1, 1]),
      best ? share(cases, ({ shapes }) => shapes?.bestShape === best) : '',
      share(cases, ({ shapes }) => shapes?.modelFits === false),
      mean(cases.map(({ shapes }) => shapes?.misfitDb)).toFixed(2),
    ];
  }),
]);

for (const { name, limits = USUAL_LIMITS } of VARIANTS) {
  const cases = named(name).filter(({ weak }) => !weak);
  ['f', 'b', 'd_n', 'P0', 'c'].forEach((quantity, i) => {
    const errors = errorsOf(cases, i);
    // Some variants hide the knee or the floor, but every case must give b and d_n.
    if (['b', 'd_n'].includes(quantity))
      check(`${name}: cases with no ${quantity}`, cases.length - errors.length, 0, 0);
    if (errors.length) check(`${name}: rms error of ${quantity}`, rms(errors), 0, limits[i]);
  });
}
for (const name of Number(values.sectors) ? Object.keys(TRUE_SHAPES) : [])
  MEASURES.forEach((key, i) => check(`${name}: rms error of ${key}, %`, rms(errorsOf(named(name), i)), 0, 7));
