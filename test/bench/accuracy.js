// How well cases are recovered from simulated sectors: under other floors, with other dwells, and with other shapes.
import { parseArgs } from 'node:util';
import { STATUSES } from '../../src/gates/status.ts';
import { evaluateConstants } from '../../src/model/constants.ts';
import { gateTruth, SCENES } from '../../src/simulation/sector.ts';
import { mean } from '../../src/statistics/descriptive.ts';
import { CASES, fitSector, OTHER_CONSTANTS, rms } from '../support/campaigns.js';
import { MEASURES, shapedSector, TRUE_SHAPES, trueMeasuresOf } from '../support/shapes.js';
import { mapOnAllCores } from './parallel.js';

const { values } = parseArgs({
  options: { campaigns: { type: 'string', default: '5' }, sectors: { type: 'string', default: '20' } },
});
const independent = { ...SCENES.mixed, correlated: false };
const SOUND_HEIGHT_DB = 38;
const VARIANTS = [
  { name: 'Floor 10 dB lower', floorDb: -10 },
  { name: 'Floor 5 dB lower', floorDb: -5 },
  { name: "The paper's floor" },
  { name: 'Floor 5 dB higher', floorDb: 5 },
  { name: 'Floor 10 dB higher', floorDb: 10 },
  { name: 'Floor 20 dB higher, over the knee', floorDb: 20 },
  {
    name: 'Receiver noise as the floor',
    floorDb: -60,
    design: { scene: { ...independent, clutterDb: [15, 70] } },
  },
  { name: 'Correlated gates', design: { scene: SCENES.mixed } },
  { name: '2048 pulses', design: { pulses: 2048 } },
  { name: '6000 pulses', design: { pulses: 6000 } },
  {
    name: 'C band, PRT 0.5 ms, 8192 points',
    design: { wavelengthCm: 5.3, prtMs: 0.5, pulses: 8192 },
    settings: { points: 8192 },
  },
  { name: '`--method paper`', settings: { method: 'paper' } },
];

const seeds = (n) => Array.from({ length: Number(n) }, (_, i) => i + 1);
const jobs = [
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

const results = await mapOnAllCores(import.meta.url, jobs, (job) =>
  job.shape ? recoverShape(job) : recoverCase(job),
);

const named = (name) => results.filter((result) => result.name === name);
const share = (some, test) => `${some.filter(test).length} of ${some.length}`;
const print = (rows) =>
  console.log(
    `${[rows[0], rows[0].map(() => '---'), ...rows.slice(1)].map((row) => `| ${row.join(' | ')} |`).join('\n')}\n`,
  );
function errorCells(cases, digits) {
  return digits.map((places, i) => {
    const errors = cases.map((each) => each.errors[i]).filter(Number.isFinite);
    return errors.length ? `${rms(errors).toFixed(places)} (${mean(errors).toFixed(places)})` : '';
  });
}

console.log(
  `Simulated: ${values.campaigns} campaigns of ${CASES.length} cases for each row. Errors are rms (mean).\n`,
);
print([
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
print([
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
