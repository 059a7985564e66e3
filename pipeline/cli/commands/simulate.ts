import { join } from 'node:path';
import { UsageError } from '../../../src/errors.js';
import { rotationFigure } from '../../../src/figures/rotation.js';
import { PUBLISHED } from '../../../src/model/published.js';
import { DEFAULT_FAULT_HZ, FAULTS, type Fault, type FaultName } from '../../../src/simulation/faults.js';
import { rotationSpectra } from '../../../src/simulation/rotation.js';
import { SCENES, type Scene, type SectorPlan } from '../../../src/simulation/sector.js';
import { parseTraits } from '../../../src/simulation/site/settings.js';
import { count } from '../../../src/text.js';
import { EXIT } from '../exit-codes.js';
import { listFlag, switchFlag, valueFlags, type ArgumentsOf } from '../flags.js';
import {
  CAMPAIGN_DESIGN,
  campaignFiles,
  PAPER_CASES,
  spectrumFor,
  writeCampaign,
  writeSector,
  type Design,
} from './simulated-files.js';
import { writeAtomically } from '../../run/store/atomic.js';
import { readConstants } from '../../run/store/constants-file.js';
import { say } from '../terminal.js';
import { ROTATION } from './model-filters.js';
import { flagName, given } from '../../campaign/field.js';
import { measuredPlan } from './simulate-from.js';
import { checkNewFile } from './new-file.js';
import type { Command } from '../command.js';
import { CONDITIONS, CONSTANTS, counted, FORCE, numeric, outFlag, RADAR } from './common-flags.js';
import { SETTING_FIELDS } from '../../campaign/settings.js';

const FLAGS = {
  ...outFlag('a .npy or .arrow file, or for a campaign a folder'),
  ...valueFlags(CONDITIONS),
  campaign: switchFlag("the paper's 14 cases, or the cases behind --constants, with their sheet"),
  ...CONSTANTS,
  ...valueFlags({
    from: { meaning: "a result folder: simulate one of its cases from that case's measured spectrum" },
    case: { meaning: 'the case of --from, if it has several' },
  }),
  ...RADAR,
  ...valueFlags({
    beams: counted('beams, 1° apart (default 1; 12 in a campaign)', 1, 360),
    gates: counted('gates (default 1; 80 in a campaign)', 1, 32768),
    scene: {
      meaning:
        'uniform gives every gate the exact spectrum; mixed, the default in a campaign, adds scatter, empty gates, rain and targets; site is an untidy site; tidy is a site with only the traits that you give',
      choices: ['uniform', 'mixed', 'site', 'tidy'],
    },
    clutterDb: {
      meaning: 'clutter power over noise (default 80; 15 to 90 if mixed; 30 to 85 at a site)',
      range: [-20, 130],
    },
    format: { meaning: "a campaign's format (default arrow)", choices: ['arrow', 'npy'] },
    ...ROTATION,
    figure: { meaning: "draw the paper's Figure 1, with and without the rotation, to this SVG file" },
    fault: { meaning: 'a fault of the receiver to add', choices: Object.keys(FAULTS) as FaultName[] },
    severity: { meaning: "the fault's size, in its own unit (see docs/simulation.md)", range: [-200, 1e6] },
    faultHz: { meaning: `frequency of hum or a tone (default ${DEFAULT_FAULT_HZ})`, range: [0.001, 1e6] },
    seed: numeric(SETTING_FIELDS.seed),
  }),
  trait: listFlag(
    'a trait of the site, as insects=25 or insects=25,mps=5; may be repeated (see docs/simulation.md)',
  ),
  ...FORCE,
};
type SimulateArguments = ArgumentsOf<typeof FLAGS>;

function faultOf({ fault: name, severity, faultHz }: SimulateArguments): Fault | undefined {
  if (faultHz !== undefined && name !== 'hum' && name !== 'tone')
    throw new UsageError('--fault-hz needs --fault hum or --fault tone.');
  if (!name && severity !== undefined) throw new UsageError('--severity needs a --fault.');
  if (!name) return undefined;
  const {
    meaning,
    usual,
    range: [least, most],
  } = FAULTS[name];
  if (severity !== undefined && (severity < least || severity > most))
    throw new UsageError(
      `--severity of ${name} must be from ${least} to ${most}, not ${severity}. It gives ${meaning}.`,
    );
  return { name, severity: severity ?? usual, frequencyHz: faultHz };
}

function designOf(args: SimulateArguments): Design {
  const { campaign, trait, clutterDb } = args;
  const name = args.scene ?? (trait ? 'tidy' : campaign ? 'mixed' : 'uniform');
  const scene: Scene =
    clutterDb === undefined ? SCENES[name] : { ...SCENES[name], clutterDb: [clutterDb, clutterDb] };
  if (trait && !scene.traits)
    throw new UsageError(`--trait needs --scene site or --scene tidy, not ${name}.`);
  const powers = clutterDb === undefined ? {} : { clutter: { severity: clutterDb, span: 0 } };
  const flags = {
    beams: 0,
    gates: 0,
    pulses: 0,
    prtMs: 0,
    wavelengthCm: 0,
    seed: 0,
    rotationDegPerS: 0,
    beamwidthDeg: 0,
  };
  return {
    ...CAMPAIGN_DESIGN,
    ...(campaign ? {} : { beams: 1, gates: 1 }),
    ...given<typeof flags>(args, flags),
    scene,
    traits: scene.traits && { ...powers, ...parseTraits(trait ?? []) },
    fault: faultOf(args),
  };
}

function checkSectorFile(out: string | undefined): asserts out is string {
  if (!out || !/\.(npy|arrow)$/i.test(out))
    throw new UsageError('Give an --out that ends in .npy or .arrow.');
}

async function writeAndSay(out: string, plan: SectorPlan): Promise<void> {
  await writeSector(out, plan);
  say(
    `Wrote simulated I/Q to ${out}: ${count(plan.beams, 'beam')} × ${plan.pulses} pulses × ${count(plan.gates, 'gate')}, PRT ${plan.prtMs} ms, wavelength ${plan.wavelengthCm} cm.`,
  );
}

/** A sector of this size shows a case's spread between cells, and gives its notches back within a few percent. */
const MEASURED_SECTOR = { beams: 10, gates: 100 };

async function simulateFrom(folder: string, args: SimulateArguments): Promise<void> {
  const { out, beams = MEASURED_SECTOR.beams, gates = MEASURED_SECTOR.gates } = args;
  const [stray] = (
    ['campaign', 'constants', 'foliage', 'terrain', 'windMph', 'scene', 'figure'] as const
  ).filter((key) => args[key]);
  if (stray)
    throw new UsageError(
      `--from takes the clutter from a measured case, so it cannot go with --${flagName(stray)}.`,
    );
  checkSectorFile(out);
  const { traits, prtMs, wavelengthCm, ...measured } = measuredPlan(folder, args.case);
  const design = designOf({ ...args, scene: 'tidy', beams, gates });
  checkNewFile(out, args.force);
  await writeAndSay(out, {
    ...design,
    ...measured,
    prtMs: args.prtMs ?? prtMs,
    wavelengthCm: args.wavelengthCm ?? wavelengthCm,
    traits: { ...traits, ...design.traits },
  });
}

export async function simulate(args: SimulateArguments): Promise<number> {
  if (args.from !== undefined) {
    await simulateFrom(args.from, args);
    return EXIT.done;
  }
  if (args.case !== undefined) throw new UsageError('--case needs --from, a result folder.');
  const { out, figure, campaign, constants: path, foliage, terrain, windMph, format = 'arrow', force } = args;
  const file = path === undefined ? undefined : readConstants(path);
  const constants = file ?? PUBLISHED;
  const design = designOf(args);
  if (design.fault)
    say(
      `Adding ${design.fault.name}, with ${design.fault.severity} as ${FAULTS[design.fault.name].meaning}.`,
    );
  if (campaign) {
    if (!out || foliage || terrain || windMph || figure)
      throw new UsageError(
        '--campaign takes a folder as --out, and no --foliage, --terrain, --wind-mph or --figure.',
      );
    const cases = file?.evidence?.cases ?? PAPER_CASES;
    for (const name of ['campaign.csv', ...campaignFiles(cases, format)])
      checkNewFile(join(out, name), force);
    say(
      `Wrote ${count(cases.length, 'simulated recording')} and ${await writeCampaign(out, cases, constants, design, format)}`,
    );
    return EXIT.done;
  }

  if (!foliage || !terrain || !windMph)
    throw new UsageError('Give --foliage, --terrain and --wind-mph, or --campaign.');
  if (out || !figure) checkSectorFile(out);
  if (figure && !design.rotationDegPerS)
    throw new UsageError(
      '--figure compares a still antenna with a rotating one, so it needs --rotation-deg-per-s.',
    );
  const plan = { ...design, windMph, spectrum: spectrumFor(constants, { foliage, terrain, windMph }) };
  for (const target of [out, figure]) if (target) checkNewFile(target, force);
  if (out) await writeAndSay(out, plan);
  if (figure) {
    writeAtomically(figure, rotationFigure(rotationSpectra(plan), plan.rotationDegPerS ?? 0));
    say(`Wrote ${figure}`);
  }
  return EXIT.done;
}

export const simulateCommand: Command<SimulateArguments> = {
  usage: 'simulate',
  summary: 'Write simulated I/Q for a gate, a sector or a campaign',
  examples: [
    'simulate --foliage full --terrain urban --wind-mph 10 --out gate.npy',
    'simulate --foliage light --terrain prairie --wind-mph 20 --beams 10 --gates 100 --out sector.arrow',
    'simulate --foliage full --terrain urban --wind-mph 10 --beams 10 --gates 40 --scene mixed --fault hum --out hum.arrow',
    'simulate --campaign --scene site --trait insects=25,mps=5 --trait wider=1.25 --out untidy',
    'simulate --from results --case windy-urban --out windy.arrow',
    'simulate --campaign --constants results/constants.json --out campaign',
    'simulate --foliage full --terrain urban --wind-mph 5 --rotation-deg-per-s 18 --figure figure1.svg',
  ],
  flags: FLAGS,
  run: simulate,
};
