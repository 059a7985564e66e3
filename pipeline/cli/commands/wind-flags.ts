import { UsageError } from '../../../src/errors.js';
import { flagName } from '../../campaign/field.js';
import type { Settings } from '../../campaign/settings.js';
import type { WindSource } from '../../campaign/sheet/winds.js';
import { readWindLog, type WindLog } from '../../campaign/winds/log.js';
import { WIND_DEFAULTS, WIND_FIELDS, type WindOptions } from '../../campaign/winds/options.js';
import { windSource } from '../../campaign/winds/source.js';
import { given, listFlag, tableFlags, type ArgumentsOf } from '../flags.js';
import { recordingClock } from './recording-clock.js';

const GROUP = 'Winds from a log:';

export const WIND_FLAGS = {
  windLog: listFlag("a station's wind log, or a glob in quotes; repeatable", GROUP),
  ...tableFlags<WindOptions>(WIND_FIELDS, WIND_DEFAULTS, GROUP),
};
export type WindArguments = ArgumentsOf<typeof WIND_FLAGS> & Partial<Pick<Settings, 'centreDeg'>>;

/** The log that the flags name, if any. */
export async function windLogOf(args: WindArguments): Promise<WindLog | undefined> {
  const options = given<WindOptions>(args, WIND_FIELDS);
  if (args.windLog) return readWindLog(args.windLog, options);
  const [stray] = Object.keys(options);
  if (stray) throw new UsageError(`--${flagName(stray)} needs --wind-log.`);
  return undefined;
}

export async function windSourceOf(args: WindArguments): Promise<WindSource | undefined> {
  const log = await windLogOf(args);
  return log && windSource(log, recordingClock(args), args);
}
