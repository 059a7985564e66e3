import type { Plan } from '../../campaign/campaign.js';
import { planRun } from '../../run/planning.js';
import { announce } from '../announce.js';
import { RECORDING_FLAGS, SETTING_FLAGS, valueFlags, type ArgumentsOf } from '../flags.js';
import { CONDITIONS, outFlag } from './common-flags.js';
import { WIND_FLAGS } from './wind-flags.js';

export const PLANNING = {
  ...outFlag('result folder (default: reports/ and the name of the input)'),
  ...SETTING_FLAGS,
  ...RECORDING_FLAGS,
  ...WIND_FLAGS,
  ...valueFlags({ case: { meaning: 'case name' }, ...CONDITIONS }, {}, 'For a single recording:'),
};
export type PlanningArguments = ArgumentsOf<typeof PLANNING>;

/** Plans a run, and prints what that brought to light. */
export async function planFrom(
  args: PlanningArguments & { input: string },
): Promise<{ folder: string; plan: Plan }> {
  const planned = await planRun(args.input, args);
  announce(planned.plan.campaign);
  return planned;
}
