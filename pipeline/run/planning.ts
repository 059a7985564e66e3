import { join, parse } from 'node:path';
import { UsageError } from '../../src/errors.js';
import { normalLabel } from '../../src/model/constants.js';
import type { CaseConditions, Plan, RecordingOptions } from '../campaign/campaign.js';
import { flagName, given } from '../campaign/field.js';
import { recordingOptionsOf } from '../campaign/recording-fields.js';
import { settingsOf, type Settings } from '../campaign/settings.js';
import { readCampaign, readRows } from '../campaign/sheet/read.js';
import type { Cell } from '../campaign/sheet/table.js';
import { readWindLog, type WindLog } from '../campaign/winds/log.js';
import { WIND_FIELDS, type WindOptions } from '../campaign/winds/options.js';
import { windSource } from '../campaign/winds/source.js';
import { recordingClock } from './recording-clock.js';
import { checkFree } from './store/outputs.js';

export interface WindRequest extends WindOptions {
  windLog?: string[];
}

/** What the flags of `run`, or the options of `runCampaign`, ask for. */
export interface RunRequest extends Partial<Settings>, RecordingOptions, WindRequest {
  out?: string;
  /** For a single recording. */
  case?: string;
  foliage?: string;
  terrain?: string;
  windMph?: number;
}

/** The log that a request names, if any. */
export async function windLogOf(request: WindRequest): Promise<WindLog | undefined> {
  const options = given<WindOptions>(request, WIND_FIELDS);
  if (request.windLog) return readWindLog(request.windLog, options);
  const [stray] = Object.keys(options);
  if (stray) throw new UsageError(`--${flagName(stray)} needs --wind-log.`);
  return undefined;
}

export function conditionsOf({ case: name, foliage, terrain, windMph }: RunRequest): Partial<CaseConditions> {
  return {
    name,
    foliage: foliage && normalLabel(foliage, 'foliage'),
    terrain: terrain && normalLabel(terrain, 'terrain'),
    windMph,
  };
}

/** Checks everything that can be checked before work starts. `input` is a sheet, its rows, or one recording. */
export async function planRun(
  input: string | readonly Record<string, Cell | undefined>[],
  request: RunRequest,
): Promise<{ folder: string; plan: Plan }> {
  const conditions = conditionsOf(request);
  const log = await windLogOf(request);
  const source = log && windSource(log, recordingClock(request), request);
  const options = recordingOptionsOf(request);
  const campaign = await (typeof input === 'string'
    ? readCampaign(input, options, conditions, source)
    : readRows(input, options, source));
  if (!campaign.single && Object.values(conditions).some(Boolean)) {
    throw new UsageError(
      '--case, --foliage, --terrain and --wind-mph are for a single recording. A sheet gives them in its columns.',
    );
  }
  const folder = request.out ?? join('reports', parse(campaign.input).name);
  checkFree(folder, [campaign.input, ...(log?.paths ?? []), ...campaign.tasks.map((task) => task.path)]);
  return { folder, plan: { campaign, settings: settingsOf(request) } };
}
