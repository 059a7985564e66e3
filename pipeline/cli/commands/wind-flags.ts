import { UsageError } from '../../../src/errors.js';
import { timeOf } from '../../../src/scans/outline.js';
import type { Task } from '../../campaign/campaign.js';
import { flagName } from '../../campaign/field.js';
import type { Settings } from '../../campaign/settings.js';
import type { WindSource } from '../../campaign/sheet/winds.js';
import { readWindLog, type WindLog } from '../../campaign/winds/log.js';
import { WIND_DEFAULTS, WIND_FIELDS, type WindOptions } from '../../campaign/winds/options.js';
import { windSource } from '../../campaign/winds/source.js';
import { withoutRegion } from '../../stages/region.js';
import { given, listFlag, settingsOf, tableFlags, type ArgumentsOf } from '../flags.js';
import { withSkimmedRecording } from './each-recording.js';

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

type Span = ReturnType<typeof timeOf>;

/** Reads when each recording's used beams were taken, and when its whole scan was. It opens each file once. */
export function recordingClock(args: WindArguments): (task: Task) => Promise<Span & { whole: Span }> {
  const { centreDeg } = settingsOf({ centreDeg: args.centreDeg });
  const read = new Map<string, Promise<Span & { whole: Span }>>();
  return (task) => {
    const options = withoutRegion(task.options);
    const key = JSON.stringify([task.path, options]);
    const times =
      read.get(key) ??
      withSkimmedRecording({ ...task, options }, centreDeg, ({ used, dwells }) => ({
        ...timeOf(used),
        whole: timeOf(dwells),
      }));
    read.set(key, times);
    return times;
  };
}

export async function windSourceOf(args: WindArguments): Promise<WindSource | undefined> {
  const log = await windLogOf(args);
  return log && windSource(log, recordingClock(args), args);
}
