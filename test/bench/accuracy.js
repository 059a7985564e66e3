// Error of the cases' medians, and the gates let in by mistake, on simulated campaigns with unpublished constants.
import { parseArgs } from 'node:util';
import { columns } from '../../pipeline/cli/terminal.ts';
import { STATUSES } from '../../src/gates/status.ts';
import { evaluateConstants } from '../../src/model/constants.ts';
import { gateTruth, SCENES } from '../../src/simulation/sector.ts';
import { mean } from '../../src/statistics/descriptive.ts';
import { CASES, fitSector, OTHER_CONSTANTS, rms } from '../support/campaigns.js';
import { mapOnAllCores } from './parallel.js';

const { values } = parseArgs({ options: { campaigns: { type: 'string', default: '10' } } });
const independent = { ...SCENES.mixed, correlated: false };
const VARIANTS = [
  { name: 'likelihood', scene: independent },
  { name: 'likelihood, correlated gates', scene: SCENES.mixed },
  { name: 'likelihood, 2048 pulses', scene: independent, pulses: 2048 },
  { name: 'likelihood, 6000 pulses', scene: independent, pulses: 6000 },
  { name: 'paper', scene: independent, method: 'paper' },
];

const seeds = Array.from({ length: Number(values.campaigns) }, (_, i) => i + 1);
const jobs = seeds.flatMap((seed) =>
  VARIANTS.flatMap((variant) => CASES.map((conditions) => ({ seed, variant, conditions }))),
);
const results = await mapOnAllCores(import.meta.url, jobs, async ({ seed, variant, conditions }) => {
  const truth = evaluateConstants(OTHER_CONSTANTS, conditions);
  const { scene, pulses = 4096, method = 'likelihood' } = variant;
  const { median, table, sector } = await fitSector(
    { spectrum: truth, scene, pulses, seed, name: conditions.name },
    { method },
  );
  const gates = Array.from(table.status, (code, row) => [
    gateTruth(sector, table.beam[row], table.gate[row]).kind,
    STATUSES[code] === 'ok',
  ]);
  const { f, b, c, dn } = median.values;
  return {
    name: variant.name,
    gates,
    errors: [100 * (f / truth.f - 1), 100 * (b / truth.b - 1), c - truth.c, dn - truth.dn],
  };
});

const rows = VARIANTS.map(({ name }) => {
  const cases = results.filter((result) => result.name === name);
  const gates = cases.flatMap((result) => result.gates);
  const error = (i) =>
    `${rms(cases.map(({ errors }) => errors[i])).toFixed(2)} (${mean(cases.map(({ errors }) => errors[i])).toFixed(2)})`;
  const admitted = (kind) =>
    (100 * mean(gates.filter((gate) => gate[0] === kind).map((gate) => Number(gate[1])))).toFixed(2);
  return [
    name,
    (gates.filter((gate) => gate[1]).length / cases.length).toFixed(0),
    ...[0, 1, 2, 3].map(error),
    ...['noise', 'rain', 'target', 'tower'].map(admitted),
  ];
});
console.log(
  `Simulated: ${seeds.length} campaigns of ${CASES.length} cases. Errors are rms (mean) over cases; the last four columns are % given ok.`,
);
console.log(
  columns([
    ['Variant', 'Gates', 'f %', 'b %', 'c dB', 'd_n dB', 'noise', 'rain', 'target', 'tower'],
    ...rows,
  ]),
);
