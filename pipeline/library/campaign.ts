import { resolve } from 'node:path';
import { UsageError } from '../../src/errors.js';
import { RECORDING_FIELDS } from '../campaign/recording-fields.js';
import { SETTING_FIELDS } from '../campaign/settings.js';
import { WIND_FIELDS } from '../campaign/winds/options.js';
import { JOB_FIELDS } from '../run/executors/local.js';
import type { Finished } from '../run/finish.js';
import { planRun } from '../run/planning.js';
import type { Reporter } from '../run/reporter.js';
import { runPlan } from '../run/run-plan.js';
import { storedBatches } from '../run/store/gates.js';
import { readResults as readStored } from '../run/store/results.js';
import { analyse } from '../stages/judge.js';
import { shortfalls } from '../stages/results.js';
import { findingsOf, gateColumns } from './findings.js';
import { checkOptions, CONDITION_FIELDS } from './options.js';
import type { CampaignOptions, CampaignResults } from './types.js';

const FIELDS = { ...SETTING_FIELDS, ...RECORDING_FIELDS, ...WIND_FIELDS, ...CONDITION_FIELDS, ...JOB_FIELDS };

function resultsOf(given: string, { results, analysis }: Finished): CampaignResults {
  // The gates are read later, perhaps from another working folder.
  const folder = resolve(given);
  const findings = findingsOf(results, analysis);
  return {
    folder,
    ...findings,
    problems: shortfalls(results),
    async gates({ case: name } = {}) {
      const batches = [];
      for await (const batch of storedBatches(folder))
        if (name === undefined || batch.getChild('case')?.get(0) === name) batches.push(batch);
      if (batches.length) return gateColumns(batches);
      throw new UsageError(`${folder} holds no gates${name === undefined ? '' : ` of a case "${name}"`}.`);
    },
  };
}

function quietReporter(onProgress: CampaignOptions['onProgress']): Reporter {
  const nothing = (): void => undefined;
  return {
    say: nothing,
    tell: nothing,
    progress(_, total) {
      const show = (done: number): void => onProgress?.({ done, total });
      show(0);
      return { show, end: show };
    },
  };
}

/**
 * Does what `clutterfit run` does, and writes the same folder. `sheet` is the path of a sheet or of one recording, or
 * a sheet's rows, whose files are found from the working folder. It prints nothing, and bad input throws an InputError.
 */
export async function runCampaign(
  sheet: string | readonly Record<string, string | number | undefined>[],
  options: CampaignOptions,
): Promise<CampaignResults> {
  const { out, windLog, onProgress, signal, ...rest } = options ?? {};
  if (typeof out !== 'string' || !out)
    throw new UsageError('runCampaign needs the option out, the result folder.');
  checkOptions('runCampaign', rest, FIELDS);
  signal?.throwIfAborted();
  const { folder, plan } = await planRun(sheet, {
    ...rest,
    out,
    windLog: windLog === undefined ? undefined : [windLog].flat(),
  });
  return resultsOf(folder, await runPlan(folder, plan, quietReporter(onProgress), { ...rest, signal }));
}

/** Opens a result folder that any version wrote, without changing it. */
export function readResults(folder: string): CampaignResults {
  const results = readStored(folder);
  return resultsOf(folder, { results, analysis: analyse(results) });
}
