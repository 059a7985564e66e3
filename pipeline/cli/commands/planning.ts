import { join, parse } from 'node:path';
import { UsageError } from '../../../src/errors.js';
import { normalLabel } from '../../../src/model/constants.js';
import type { CaseConditions, Plan } from '../../campaign/campaign.js';
import {
  recordingOptionsOf,
  settingsOf,
  RECORDING_FLAGS,
  SETTING_FLAGS,
  valueFlags,
  type Arguments,
} from '../flags.js';
import { readCampaign } from '../../campaign/sheet/read.js';
import { checkFree } from '../../run/store/outputs.js';
import { warn } from '../terminal.js';
import { CONDITIONS, outFlag } from './common-flags.js';

/** Checks everything that can be checked before work starts. */
export async function planFrom(args: Arguments): Promise<{ folder: string; plan: Plan }> {
  const {
    input,
    out,
    case: name,
    foliage,
    terrain,
    windMph,
  } = args as Partial<CaseConditions> & { input: string; out?: string; case?: string };
  const conditions = {
    name,
    foliage: foliage && normalLabel(foliage, 'foliage'),
    terrain: terrain && normalLabel(terrain, 'terrain'),
    windMph,
  };
  const campaign = await readCampaign(input, recordingOptionsOf(args), conditions);
  if (!campaign.single && Object.values(conditions).some(Boolean)) {
    throw new UsageError(
      '--case, --foliage, --terrain and --wind-mph are for a single recording. A sheet gives them in its columns.',
    );
  }
  const folder = out ?? join('reports', parse(input).name);
  checkFree(folder, [input, ...campaign.tasks.map((task) => task.path)]);
  for (const note of campaign.notes) warn('note', note);
  return { folder, plan: { campaign, settings: settingsOf(args) } };
}

export const PLANNING = {
  ...outFlag('result folder (default: reports/ and the name of the input)'),
  ...SETTING_FLAGS,
  ...RECORDING_FLAGS,
  ...valueFlags({ case: { meaning: 'case name' }, ...CONDITIONS }, {}, 'For a single recording:'),
};
