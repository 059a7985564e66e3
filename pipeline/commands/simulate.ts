import { join } from 'node:path';
import { UsageError } from '../../src/errors.js';
import { rotationFigure } from '../../src/figures/rotation.js';
import type { Conditions } from '../../src/model/constants.js';
import { PUBLISHED } from '../../src/model/published.js';
import { rotationSpectra } from '../../src/simulation/rotation.js';
import { SCENES, type Scene } from '../../src/simulation/sector.js';
import { count } from '../../src/text.js';
import { EXIT } from '../exit-codes.js';
import { given, type Arguments } from '../flags.js';
import {
  CAMPAIGN_DESIGN,
  campaignFiles,
  PAPER_CASES,
  spectrumFor,
  writeCampaign,
  writeSector,
  type Design,
} from '../simulate.js';
import { writeAtomically } from '../store/atomic.js';
import { readConstants } from '../store/constants-file.js';
import { say } from '../terminal.js';
import { checkNewFile } from './new-file.js';

type SimulateArguments = Partial<Conditions> & {
  out?: string;
  figure?: string;
  campaign?: boolean;
  constants?: string;
  scene?: keyof typeof SCENES;
  clutterDb?: number;
  format?: string;
  force?: boolean;
};

function designOf(args: Arguments): Design {
  const { campaign, scene: name = campaign ? 'mixed' : 'uniform', clutterDb } = args as SimulateArguments;
  const scene: Scene =
    clutterDb === undefined ? SCENES[name] : { ...SCENES[name], clutterDb: [clutterDb, clutterDb] };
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
  };
}

export async function simulate(args: Arguments): Promise<number> {
  const {
    out,
    figure,
    campaign,
    constants: path,
    foliage,
    terrain,
    windMph,
    format = 'arrow',
    force,
  } = args as SimulateArguments;
  const file = path === undefined ? undefined : readConstants(path);
  const constants = file ?? PUBLISHED;
  const design = designOf(args);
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
  if (out ? !/\.(npy|arrow)$/i.test(out) : !figure)
    throw new UsageError('Give an --out that ends in .npy or .arrow.');
  if (figure && !design.rotationDegPerS)
    throw new UsageError(
      '--figure compares a still antenna with a rotating one, so it needs --rotation-deg-per-s.',
    );
  const plan = { ...design, spectrum: spectrumFor(constants, { foliage, terrain, windMph }) };
  for (const target of [out, figure]) if (target) checkNewFile(target, force);
  if (out) {
    await writeSector(out, plan);
    say(
      `Wrote simulated I/Q to ${out}: ${count(plan.beams, 'beam')} × ${plan.pulses} pulses × ${count(plan.gates, 'gate')}, PRT ${plan.prtMs} ms, wavelength ${plan.wavelengthCm} cm.`,
    );
  }
  if (figure) {
    writeAtomically(figure, rotationFigure(rotationSpectra(plan), plan.rotationDegPerS ?? 0));
    say(`Wrote ${figure}`);
  }
  return EXIT.done;
}
