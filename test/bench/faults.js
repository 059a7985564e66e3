// Each receiver fault at three severities against the clean sector, clean sectors of every shape, and the checks' cost.
// Prints Markdown. All the data are simulated. An argument sets the number of seeds.
import { checkSegment } from '../../src/signal/check-segment.ts';
import { findLostPulses } from '../../src/signal/checks/lost-pulses.ts';
import { findMisreading } from '../../src/signal/checks/misreading.ts';
import { SCENES } from '../../src/simulation/sector.ts';
import { SimdEngine } from '../../src/spectrum/simd/engine.ts';
import { median } from '../../src/statistics/descriptive.ts';
import { fitWhole } from '../support/campaigns.js';
import { CLEAN_SECTORS, heldSector, spectraOf, withFault } from '../support/faults.js';
import { mapOnAllCores } from './parallel.js';

const SEEDS = Number(process.argv[2] ?? 100);
const LIMITS = { fPercent: 5, cDb: 1, dnDb: 0.5 };

/** Each fault's unit, the finding that should name it, and its severities. */
const TRIALS = {
  'lost-pulses': ['% lost', 'lost_pulses', [0.1, 5, 15]],
  gap: ['pulses', 'lost_pulses', [8, 200, 1000]],
  padding: ['% zeros', 'lost_pulses', [10, 50, 80]],
  clipping: ['dB rail', 'clipping', [80, 65, 50]],
  'soft-limiting': ['dB limit', 'soft_limiting', [90, 75, 55]],
  'gain-step': ['dB', 'gain_steps', [0.5, 3, -20]],
  impulses: ['% struck', 'impulses', [0.04, 2, 15]],
  hum: ['dBc', 'spurs', [-65, -55, -30]],
  tone: ['dB', 'spurs', [0, 20, 50]],
  offset: ['dB', 'offset', [20, 70, 100]],
  drift: ['° a dwell', 'drift', [5, 15, 150]],
};

const signed = (value, digits) => `${value < 0 ? '−' : '+'}${Math.abs(value).toFixed(digits)}`;
const row = (cells) => `| ${cells.join(' | ')} |`;
const table = (head, rows) => [head, head.map(() => '---'), ...rows].map(row).join('\n');

function errorsOf({ median: found }, truth) {
  const { f, c, dn } = found.values;
  return { fPercent: 100 * (f / truth.f - 1), cDb: c - truth.c, dnDb: dn - truth.dn };
}

function faultRows(name) {
  const [unit, finding, severities] = TRIALS[name];
  // Gates do not scatter here, so that leaving some out does not move the median by itself.
  const clean = heldSector({ scene: { ...SCENES.mixed, scatter: 0 } });
  const truth = fitWhole(clean).median.values;
  const summary = ({ fPercent, cDb, dnDb }) => [`${signed(fPercent, 1)}%`, signed(cDb, 2), signed(dnDb, 2)];
  return severities.map((severity) => {
    const faulty = withFault(clean, name, severity);
    const [fit, raw] = ['yes', 'no'].map((repair) => fitWhole(faulty, { repair }));
    const named = Object.keys(fit.summary.health).filter((key) => key !== 'repaired');
    const errors = fit.median && errorsOf(fit, truth);
    const isRight =
      named.includes(finding) &&
      Object.keys(LIMITS).every((key) => !errors || Math.abs(errors[key]) <= LIMITS[key]);
    return [
      name,
      `${severity} ${unit}`.replace('-', '−').replace(/ ([%°])/, '$1'),
      ...(errors ? summary(errors) : ['withheld', '', '']),
      named.join(', ').replaceAll('_', ' '),
      isRight ? 'yes' : '**no**',
      raw.median ? summary(errorsOf(raw, truth)).join(', ') : 'no result',
    ];
  });
}

function isFlagged(shape, seed) {
  const { health, dwells } = spectraOf(heldSector({ ...CLEAN_SECTORS[shape], seed, name: shape }));
  return Object.keys(health).length > 1 || dwells.some(({ beam }) => beam.faults.size || beam.sharedFraction);
}

function cpuMs(work) {
  const times = Array.from({ length: 15 }, () => {
    const start = process.cpuUsage();
    work();
    const { user, system } = process.cpuUsage(start);
    return (user + system) / 1000;
  });
  return median(times);
}

function costOfChecks() {
  const sector = heldSector({ gates: 512 });
  const engine = new SimdEngine();
  const eachBeam = (visit) => () => {
    for (const dwell of sector.dwells)
      visit(
        engine.load({
          points: dwell.pulses,
          gates: dwell.gates,
          read: (...rest) => sector.read(dwell, ...rest),
        }),
      );
  };
  const runMs = cpuMs(() => fitWhole(sector));
  const loadMs = cpuMs(eachBeam(() => undefined));
  const checksMs =
    cpuMs(
      eachBeam((segment) => findMisreading(segment, true) ?? checkSegment(segment, findLostPulses(segment))),
    ) - loadMs;
  const surveyMs = cpuMs(eachBeam((segment) => segment.resurvey())) - loadMs;
  const added = (ms) => `${((100 * ms) / (runMs - ms)).toFixed(1)}%`;
  return (
    `A clean recording of 10 beams × 512 gates × 4096 pulses takes ${runMs.toFixed(0)} ms of CPU from samples in memory to its median. ` +
    `The checks take ${checksMs.toFixed(0)} ms of that, and so add ${added(checksMs)}. ` +
    `With the whole first pass over the samples (${surveyMs.toFixed(0)} ms), which also finds the empty gates, they add ${added(checksMs + surveyMs)}.`
  );
}

const shapes = Object.keys(CLEAN_SECTORS);
const jobs = [
  ...Object.keys(TRIALS).map((fault) => ({ fault })),
  ...shapes.flatMap((shape) => Array.from({ length: SEEDS }, (_, i) => ({ shape, seed: i + 1 }))),
];
const results = await mapOnAllCores(import.meta.url, jobs, ({ fault, shape, seed }) =>
  fault ? faultRows(fault) : isFlagged(shape, seed),
);
const rows = results.filter((_, i) => jobs[i].fault).flat();
const flagged = (shape) => jobs.filter((job, i) => job.shape === shape && results[i]).map(({ seed }) => seed);

console.log(
  'Simulated sectors of 10 beams × 40 gates × 4096 pulses, against the same samples without the fault.\n',
);
console.log(
  table(
    ['Fault', 'Severity', 'f', 'c, dB', 'd_n, dB', 'Named as', 'Within limits', 'With `--repair no`'],
    rows,
  ),
);
console.log(
  `\nThe limits are ${LIMITS.fPercent}% in f, ${LIMITS.cDb} dB in c and ${LIMITS.dnDb} dB in d_n, or a withheld case, with the fault named.\n`,
);
console.log(
  table(
    ['Clean sectors', 'Seeds', 'With any repair or finding'],
    shapes.map((shape) => [
      shape,
      SEEDS,
      flagged(shape).length ? `${flagged(shape).length} (seeds ${flagged(shape).join(', ')})` : 0,
    ]),
  ),
);
console.log(`\n${costOfChecks()}`);
