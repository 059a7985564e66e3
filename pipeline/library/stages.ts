import { UsageError } from '../../src/errors.js';
import type { Recording } from '../../src/formats/recording.js';
import type { Task } from '../campaign/campaign.js';
import type { Field } from '../campaign/field.js';
import { READER_FIELDS } from '../campaign/reader-fields.js';
import { RECORDING_FIELDS, recordingOptionsOf } from '../campaign/recording-fields.js';
import { SETTING_FIELDS, settingsOf, type Settings } from '../campaign/settings.js';
import { finishCase, inRegion } from '../run/finish-case.js';
import { withSkimmed } from '../run/opening.js';
import { conditionsOf } from '../run/planning.js';
import { fitRecording as fitPrepared, prepareToFit, type RecordingFits } from '../stages/fit.js';
import { analyse } from '../stages/judge.js';
import { healthWarnings } from '../stages/report/html/health.js';
import { gatesBatch } from '../stages/report/tables/gates-file.js';
import type { CaseResult, InputResult, Results } from '../stages/results.js';
import { Stopwatch } from '../stages/stopwatch.js';
import { VERSION } from '../version.js';
import { findingsOf, gateColumns } from './findings.js';
import { checkOptions, CONDITION_FIELDS } from './options.js';
import { opened, recordingInMemory, taskFor } from './sources.js';
import type * as Public from './types.js';

// The stages of a run one by one, in memory. Each result is a plain view, and a map leads from it to what the next
// stage needs, so that the pipeline's own types stay free to change.

const fitted = new WeakMap<object, { fits: RecordingFits; task: Task; settings: Settings }>();
const pooled = new WeakMap<object, { result: CaseResult; inputs: InputResult[]; settings: Settings }>();

type Fields<Options> = Record<keyof Options, Field>;
const { dnDefinition, misfitToleranceDb, filterPulses, ...NOT_POOL_FIELDS } = SETTING_FIELDS;
const { widthTolerancePercent, dnToleranceDb, suppressionDb, seed, ...OTHER_FIELDS } = NOT_POOL_FIELDS;
const POOL_FIELDS: Fields<Public.PoolSettings> = { dnDefinition, misfitToleranceDb, filterPulses };
const REGRESS_FIELDS: Fields<Public.RegressSettings> = {
  widthTolerancePercent,
  dnToleranceDb,
  suppressionDb,
  seed,
};
const FIT_FIELDS: Fields<Public.FitSettings> = OTHER_FIELDS;
const FILE_FIELDS: Fields<Public.RecordingOptions> = RECORDING_FIELDS;
const READER_OPTIONS = Object.keys(READER_FIELDS).filter(
  (key) => key !== 'prtMs',
) as (keyof Task['options'])[];

/** What lies behind some results of an earlier stage. They must have been made with the same settings. */
function behind<T extends { settings: Settings }>(
  map: WeakMap<object, T>,
  views: readonly object[],
  maker: string,
): T[] {
  const all = Array.isArray(views) ? views.flatMap((view: object) => map.get(view) ?? []) : [];
  if (!all.length || all.length < views.length)
    throw new UsageError(`Give a list of what ${maker} returned: the objects themselves, and not copies.`);
  const keys = Object.keys(SETTING_FIELDS) as (keyof Settings)[];
  const unlike = keys.find((key) => all.some(({ settings }) => settings[key] !== all[0].settings[key]));
  if (unlike)
    throw new UsageError(
      `These come from ${maker} with different values of ${unlike}, so they cannot be combined.`,
    );
  return all;
}

/** Stages 1 to 3: checks, transforms and fits every gate in the centre of a file, an open recording, or samples. */
export async function fitRecording(
  source: string | Public.OpenRecording | Public.Samples,
  given: Public.FitSettings & Public.RecordingOptions = {},
): Promise<Public.FittedRecording> {
  checkOptions('fitRecording', given, { ...FIT_FIELDS, ...FILE_FIELDS });
  const [settings, options] = [settingsOf(given), recordingOptionsOf(given)];
  const fit = async (recording: Recording, task: Task): Promise<Public.FittedRecording> => {
    const fits = fitPrepared(
      await prepareToFit(recording, task.options, settings.centreDeg),
      task.options,
      settings,
    );
    const region = inRegion({ fits }, task);
    if (!region.fits) throw new UsageError(region.skipped);
    const { summary } = fits;
    const view = {
      gates: gateColumns([
        gatesBatch({ task, table: region.fits.table, simulated: summary.simulated, settings }),
      ]),
      noiseDb: summary.noiseDb,
      warnings: [...healthWarnings({ inputs: [{ ...task, summary, counts: {} }] }), ...summary.damage],
      notes: summary.notes,
    };
    fitted.set(view, { fits, task, settings });
    return view;
  };
  if (typeof source === 'string') {
    const task = taskFor(source, options);
    return withSkimmed(task, (recording) => fit(recording, task));
  }
  if (source && 'iq' in source)
    return fit(recordingInMemory(source, options), { file: 'samples', path: '', case: '', options });
  const open = opened.get(source);
  if (!open)
    throw new UsageError(
      'Give fitRecording a path, samples, or a recording from openRecording that is still open.',
    );
  const reading = READER_OPTIONS.find(
    (key) => options[key] !== undefined && options[key] !== open.task.options[key],
  );
  if (reading)
    throw new UsageError(`Give ${reading} to openRecording, since it decides how the file is read.`);
  return fit(open.recording, { ...open.task, options: { ...open.task.options, ...options } });
}

function resultsOf(cases: CaseResult[], inputs: InputResult[], settings: Settings, single: boolean): Results {
  const simulated = cases.some((each) => each.simulated);
  return { version: VERSION, input: 'cases', single, simulated, settings, notes: [], inputs, cases };
}

/** Stage 4: chooses the gates of some recordings that were made in the same conditions, and pools them. */
export function poolCase(
  recordings: readonly Public.FittedRecording[],
  given: Public.CaseConditions & Public.PoolSettings = {},
): Public.PooledCase {
  checkOptions('poolCase', given, { ...CONDITION_FIELDS, ...POOL_FIELDS });
  const all = behind(fitted, recordings, 'fitRecording');
  const settings = settingsOf(given, all[0].settings);
  const { foliage = '', terrain = '', windMph, name = all[0].task.file } = conditionsOf(given);
  const inputs = all.map(({ task }): InputResult => ({ ...task, case: name, counts: {} }));
  const read = (task: Task): { fits: RecordingFits } => all[inputs.indexOf(task as InputResult)];
  const result = finishCase({ name, foliage, terrain, windMph }, inputs, {
    settings,
    read,
    watch: new Stopwatch(),
  });
  const results = resultsOf([result], inputs, settings, true);
  const { cases, filters, warnings } = findingsOf(results, analyse(results));
  const view = { row: cases[0], filters, warnings };
  pooled.set(view, { result, inputs, settings });
  return view;
}

/** Stage 5: regresses the cases on their winds, and compares them with the published model. */
export function regress(
  cases: readonly Public.PooledCase[],
  given: Public.RegressSettings = {},
): Public.Findings {
  checkOptions('regress', given, REGRESS_FIELDS);
  const all = behind(pooled, cases, 'poolCase');
  const own = all.map(({ result }) => result);
  const vague = own.find(({ foliage, terrain, windMph }) => !foliage || !terrain || windMph === undefined);
  if (vague)
    throw new UsageError(
      `The case "${vague.name}" needs a foliage, a terrain and a windMph: give them to poolCase.`,
    );
  const twice = own.find(({ name }, i) => own.findIndex((other) => other.name === name) < i);
  if (twice)
    throw new UsageError(`Two cases are called "${twice.name}". Give poolCase a case name for each.`);
  const inputs = all.flatMap((each) => each.inputs);
  const results = resultsOf(own, inputs, settingsOf(given, all[0].settings), false);
  return findingsOf(results, analyse(results));
}
