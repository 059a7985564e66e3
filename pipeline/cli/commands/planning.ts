import { join, parse } from 'node:path';
import { UsageError } from '../../../src/errors.js';
import { normalLabel } from '../../../src/model/constants.js';
import type { Plan } from '../../campaign/campaign.js';
import { readCampaign } from '../../campaign/sheet/read.js';
import { windSource } from '../../campaign/winds/source.js';
import { checkFree } from '../../run/store/outputs.js';
import {
  recordingOptionsOf,
  settingsOf,
  RECORDING_FLAGS,
  SETTING_FLAGS,
  valueFlags,
  type ArgumentsOf,
} from '../flags.js';
import { announce } from '../announce.js';
import { CONDITIONS, outFlag } from './common-flags.js';
import { recordingClock } from './recording-clock.js';
import { WIND_FLAGS, windLogOf } from './wind-flags.js';

export const PLANNING = {
  ...outFlag('result folder (default: reports/ and the name of the input)'),
  ...SETTING_FLAGS,
  ...RECORDING_FLAGS,
  ...WIND_FLAGS,
  ...valueFlags({ case: { meaning: 'case name' }, ...CONDITIONS }, {}, 'For a single recording:'),
};
export type PlanningArguments = ArgumentsOf<typeof PLANNING>;

/** Checks everything that can be checked before work starts. */
export async function planFrom(
  args: PlanningArguments & { input: string },
): Promise<{ folder: string; plan: Plan }> {
  const { input, out, case: name, foliage, terrain, windMph } = args;
  const conditions = {
    name,
    foliage: foliage && normalLabel(foliage, 'foliage'),
    terrain: terrain && normalLabel(terrain, 'terrain'),
    windMph,
  };
  const log = await windLogOf(args);
  const source = log && windSource(log, recordingClock(args), args);
  const campaign = await readCampaign(input, recordingOptionsOf(args), conditions, source);
  if (!campaign.single && Object.values(conditions).some(Boolean)) {
    throw new UsageError(
      '--case, --foliage, --terrain and --wind-mph are for a single recording. A sheet gives them in its columns.',
    );
  }
  const folder = out ?? join('reports', parse(input).name);
  checkFree(folder, [input, ...(log?.paths ?? []), ...campaign.tasks.map((task) => task.path)]);
  announce(campaign);
  return { folder, plan: { campaign, settings: settingsOf(args) } };
}
