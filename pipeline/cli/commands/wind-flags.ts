import type { Settings } from '../../campaign/settings.js';
import type { WindSource } from '../../campaign/sheet/winds.js';
import { windLogOf } from '../../run/planning.js';
import { WIND_DEFAULTS, WIND_FIELDS, type WindOptions } from '../../campaign/winds/options.js';
import { windSource } from '../../campaign/winds/source.js';
import { listFlag, tableFlags, type ArgumentsOf } from '../flags.js';
import { recordingClock } from '../../run/recording-clock.js';

const GROUP = 'Winds from a log:';

export const WIND_FLAGS = {
  windLog: listFlag("a station's wind log, or a glob in quotes; repeatable", GROUP),
  ...tableFlags<WindOptions>(WIND_FIELDS, WIND_DEFAULTS, GROUP),
};
export type WindArguments = ArgumentsOf<typeof WIND_FLAGS> & Partial<Pick<Settings, 'centreDeg'>>;

export async function windSourceOf(args: WindArguments): Promise<WindSource | undefined> {
  const log = await windLogOf(args);
  return log && windSource(log, recordingClock(args), args);
}
