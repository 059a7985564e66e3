import { NWRT } from '../../src/model/dc.js';
import { DEFAULT_SETTINGS } from '../campaign.js';
import { RECORDING_FIELDS, SETTING_FIELDS, WIND, type Field } from '../fields.js';
import {
  RECORDING_FLAGS,
  SETTING_FLAGS,
  switchFlag,
  valueFlags,
  type Arguments,
  type Flags,
} from '../flags.js';

export interface Command {
  usage: string;
  summary: string;
  examples: string[];
  flags: Flags;
  /** Loaded on demand, so that each command pays only for its own modules. */
  load: () => Promise<(args: Arguments) => number | Promise<number>>;
}

const counted = (meaning: string, least: number, most: number): Field => ({
  meaning,
  range: [least, most],
  whole: true,
});
const needed = (flags: Flags): Flags =>
  Object.fromEntries(Object.entries(flags).map(([name, flag]) => [name, { ...flag, demandOption: true }]));
const out = (meaning: string): Flags => valueFlags({ out: { meaning } });

const JOBS = valueFlags({ jobs: counted('worker threads (default: one for each core)', 1, 4096) });
const JSON_OUTPUT = { json: switchFlag('print JSON') };
const FORCE = { force: switchFlag('replace a file that exists') };
const CONDITIONS = {
  foliage: { meaning: 'foliage label' },
  terrain: { meaning: 'terrain label' },
  windMph: WIND,
};
const CONSTANTS = valueFlags({ constants: { meaning: 'a constants.json (default: the published table)' } });
const RADAR = valueFlags(
  {
    prtMs: RECORDING_FIELDS.prtMs,
    wavelengthCm: RECORDING_FIELDS.wavelengthCm,
    pulses: counted('pulses in a dwell', 16, 2 ** 20),
  },
  NWRT,
);
const READING = {
  ...valueFlags({ centreDeg: SETTING_FIELDS.centreDeg }, DEFAULT_SETTINGS),
  ...RECORDING_FLAGS,
};
const PLANNING = {
  ...out('result folder (default: reports/ and the name of the input)'),
  ...SETTING_FLAGS,
  ...RECORDING_FLAGS,
  ...valueFlags({ case: { meaning: 'case name' }, ...CONDITIONS }, {}, 'For a single recording:'),
};
const PLAN = valueFlags({
  plan: { meaning: 'a plan file (default: the one that "plan" left in the folder)' },
});

const CLUSTER = 'With --executor slurm:';
const SLURM = {
  ...valueFlags(
    {
      partition: { meaning: 'passed to sbatch' },
      account: { meaning: 'passed to sbatch' },
      time: { meaning: 'time limit of each task, passed to sbatch' },
      mem: { meaning: 'memory of each task, passed to sbatch' },
      cpusPerTask: counted('passed to sbatch; a task fits this many recordings at once', 1, 4096),
      recordingsPerTask: counted('at least this many recordings in each task', 1, 1e6),
      maxConcurrent: counted('most tasks to run at once', 1, 1e6),
    },
    {},
    CLUSTER,
  ),
  sbatch: {
    type: 'string',
    array: true,
    requiresArg: true,
    describe: 'any other sbatch option, as --sbatch=--qos=long; repeatable',
    group: CLUSTER,
  },
  detach: { ...switchFlag('submit the final step as a dependent job, and return'), group: CLUSTER },
  'dry-run': { ...switchFlag('print the script and submit nothing'), group: CLUSTER },
} satisfies Flags;
export const SLURM_FLAG_NAMES = Object.keys(SLURM);

export const COMMANDS: readonly Command[] = [
  {
    usage: 'run <input>',
    summary: 'Process a campaign sheet, or one recording',
    examples: [
      'run campaign.csv --out results',
      'run sector.npy --prt-ms 0.8 --wavelength-cm 9.4 --out results',
      'run campaign.csv --out results --executor slurm --partition short',
    ],
    flags: {
      ...JOBS,
      ...valueFlags(
        { executor: { meaning: 'where recordings are fitted', choices: ['local', 'slurm'] } },
        { executor: 'local' },
      ),
      ...PLANNING,
      ...SLURM,
    },
    load: async () => (await import('./run.js')).run,
  },
  {
    usage: 'demo',
    summary: "Simulate the paper's 14 cases and process them",
    examples: ['demo --out reports/demo'],
    flags: { ...out('result folder (default reports/demo)'), ...JOBS, ...SETTING_FLAGS },
    load: async () => (await import('./demo.js')).demo,
  },
  {
    usage: 'init <folder>',
    summary: 'Draft a campaign sheet from a folder of recordings',
    examples: ['init recordings'],
    flags: { ...out('the sheet to write (default: campaign.csv in that folder)'), ...FORCE },
    load: async () => (await import('./init.js')).init,
  },
  {
    usage: 'inspect <input>',
    summary: 'Show what a recording, or each one in a sheet, holds',
    examples: ['inspect scan.iwrf_ts', 'inspect campaign.csv --json'],
    flags: { ...JSON_OUTPUT, ...READING },
    load: async () => (await import('./inspect.js')).inspect,
  },
  {
    usage: 'convert <input>',
    summary: 'Save just the centre beams as Arrow',
    examples: ['convert scan.iwrf_ts --out scan.arrow', 'convert campaign.csv --out centre'],
    flags: { ...needed(out('the file to write, or for a sheet the folder')), ...FORCE, ...READING },
    load: async () => (await import('./convert.js')).convert,
  },
  {
    usage: 'validate <folder>',
    summary: "Compare a result's constants with the paper's, or another campaign's",
    examples: ['validate results', 'validate results --against spring/constants.json'],
    flags: {
      ...valueFlags({ against: { meaning: 'a constants.json (default: the published table)' } }),
      ...JSON_OUTPUT,
    },
    load: async () => (await import('./validate.js')).validate,
  },
  {
    usage: 'report <folder>',
    summary: 'Rebuild the report, tables and figures without the I/Q',
    examples: ['report results'],
    flags: {},
    load: async () => (await import('./report.js')).report,
  },
  {
    usage: 'plot-gate <input>',
    summary: "Draw one gate's spectrum and fit, from a recording, sheet or result folder",
    examples: [
      'plot-gate scan.iwrf_ts --beam 44 --gate 120 --out gate.svg',
      'plot-gate results --file scan.iwrf_ts --beam 44 --gate 120',
    ],
    flags: {
      ...needed(valueFlags({ gate: counted('gate, from 0', 0, 1e9) })),
      ...valueFlags({
        beam: counted('beam, from 0; needed if there are several', 0, 1e9),
        file: { meaning: 'which recording of a sheet or result folder' },
      }),
      ...out('the SVG file to write (default: named after the gate)'),
      ...FORCE,
      ...SETTING_FLAGS,
      ...RECORDING_FLAGS,
    },
    load: async () => (await import('./plot-gate.js')).plotGate,
  },
  {
    usage: 'model',
    summary: "Print the model's parameters and the clutter width",
    examples: ['model --foliage full --terrain urban --wind-mph 10'],
    flags: { ...needed(valueFlags(CONDITIONS)), ...CONSTANTS, ...RADAR, ...JSON_OUTPUT },
    load: async () => (await import('./model.js')).model,
  },
  {
    usage: 'simulate',
    summary: 'Write simulated I/Q for a gate, a sector or a campaign',
    examples: [
      'simulate --foliage full --terrain urban --wind-mph 10 --out gate.npy',
      'simulate --foliage light --terrain prairie --wind-mph 20 --beams 10 --gates 100 --out sector.arrow',
      'simulate --campaign --constants results/constants.json --out campaign',
      'simulate --foliage full --terrain urban --wind-mph 5 --rotation-deg-per-s 18 --figure figure1.svg',
    ],
    flags: {
      ...out('a .npy or .arrow file, or for a campaign a folder'),
      ...valueFlags(CONDITIONS),
      campaign: switchFlag("the paper's 14 cases, or the cases behind --constants, with their sheet"),
      ...CONSTANTS,
      ...RADAR,
      ...valueFlags({
        beams: counted('beams, 1° apart (default 1; 12 in a campaign)', 1, 360),
        gates: counted('gates (default 1; 80 in a campaign)', 1, 32768),
        scene: {
          meaning:
            'uniform gives every gate the exact spectrum; mixed, the default in a campaign, adds scatter, empty gates, rain and targets',
          choices: ['uniform', 'mixed'],
        },
        clutterDb: { meaning: 'clutter power over noise (default 80; 15 to 90 if mixed)', range: [-20, 130] },
        format: { meaning: "a campaign's format (default arrow)", choices: ['arrow', 'npy'] },
        rotationDegPerS: { meaning: 'antenna rotation', range: [0, 360] },
        beamwidthDeg: { meaning: 'one-way beamwidth, for rotation (default 1.5)', range: [0.05, 30] },
        figure: { meaning: "draw the paper's Figure 1, with and without the rotation, to this SVG file" },
        seed: SETTING_FIELDS.seed,
      }),
      ...FORCE,
    },
    load: async () => (await import('./simulate.js')).simulate,
  },
  {
    usage: 'plan <input>',
    summary: 'For workflow managers: check a sheet and list its recordings by number',
    examples: ['plan campaign.csv --out results'],
    flags: PLANNING,
    load: async () => (await import('./steps.js')).plan,
  },
  {
    usage: 'fit <folder>',
    summary: 'For workflow managers: fit one planned recording',
    examples: ['fit results --recording 0'],
    flags: {
      ...valueFlags({
        recording: counted('its number in the plan', 0, 1e9),
        batch: counted("one task's share of a Slurm plan", 0, 1e9),
      }),
      ...PLAN,
      ...JOBS,
    },
    load: async () => (await import('./steps.js')).fit,
  },
  {
    usage: 'finish <folder>',
    summary: 'For workflow managers: take the medians, regress and report',
    examples: ['finish results'],
    flags: PLAN,
    load: async () => (await import('./steps.js')).finishPlan,
  },
];
