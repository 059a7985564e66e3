import { existsSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { UsageError } from '../../../src/errors.js';
import { isBare } from '../../../src/formats/open.js';
import { whyNotRecording } from '../../../src/formats/screen.js';
import { normalLabel } from '../../../src/model/constants.js';
import type { Outline } from '../../../src/scans/outline.js';
import { groupBy } from '../../../src/statistics/descriptive.js';
import { count, list } from '../../../src/text.js';
import type { Task } from '../../campaign/campaign.js';
import { withColumnNames } from '../../campaign/field.js';
import { csvText } from '../../campaign/sheet/csv-text.js';
import { outlinePath, pathFrom, stemOf, withoutSigmfData } from '../../campaign/sheet/files.js';
import { walk } from '../../campaign/sheet/glob.js';
import { twinWarnings } from '../../campaign/sheet/repeats.js';
import { doubtsOf, whyNoWind } from '../../campaign/sheet/winds.js';
import type { LogOutline } from '../../campaign/wind-record.js';
import { draftRows, withoutLinks, type Drafted, type Span } from '../../campaign/winds/draft.js';
import type { WindLog } from '../../campaign/winds/log.js';
import { windSource, type Clock } from '../../campaign/winds/source.js';
import { writeAtomically } from '../../run/store/atomic.js';
import { joinScans } from '../../stages/scans.js';
import type { Command } from '../command.js';
import { EXIT } from '../exit-codes.js';
import { recordingOptionsOf } from '../../campaign/recording-fields.js';
import { settingsOf } from '../../campaign/settings.js';
import { windLogOf } from '../../run/planning.js';
import { valueFlags, type ArgumentsOf } from '../flags.js';
import { Progress, say, warn } from '../terminal.js';
import { CONDITIONS, FORCE, outFlag, READING } from './common-flags.js';
import { checkNewFile } from './new-file.js';
import { withPiecesJoined } from './pieces.js';
import { recordingClock } from '../../run/recording-clock.js';
import { WIND_FLAGS } from './wind-flags.js';

const FLAGS = {
  ...outFlag('the sheet to write (default: campaign.csv in that folder)'),
  ...FORCE,
  ...valueFlags({ foliage: CONDITIONS.foliage, terrain: CONDITIONS.terrain }),
  ...WIND_FLAGS,
  ...READING,
};
type InitArguments = ArgumentsOf<typeof FLAGS> & { folder: string };

// prettier-ignore
const COLUMNS = [
  'file', 'case', 'foliage', 'terrain', 'wind_mph', 'prt_ms', 'wavelength_cm',
  'range_min_km', 'range_max_km', 'azimuth_min_deg', 'azimuth_max_deg', 'time',
];

/** It reads only each file's first bytes, so that it is quick on terabytes. `ours` are the sheet and the logs. */
async function findRecordings(
  folder: string,
  ours: readonly string[],
): Promise<{ paths: string[]; complete: boolean }> {
  const { paths: found, unreadable } = walk('**', folder);
  for (const { path, reason } of unreadable)
    warn('warning', `${pathFrom(folder, path) || folder} is left out. ${reason}`);
  const skipped = new Set(ours.filter((path) => existsSync(path)).map((path) => realpathSync(path)));
  const candidates = withoutSigmfData(found)
    .filter(
      (path) => !/^gates\.arrow$|\.winds\.json$/.test(basename(path)) && !skipped.has(realpathSync(path)),
    )
    .sort(new Intl.Collator('en', { numeric: true }).compare);
  const reasons = new Map<string, string | undefined>();
  for (const path of candidates) reasons.set(path, await whyNotRecording(path));
  const byReason = groupBy(candidates, (path) => reasons.get(path));
  for (const [reason, paths] of byReason) {
    const names = list(
      paths.map((path) => pathFrom(folder, path)),
      5,
    );
    if (reason)
      warn('note', `Not recordings, so left out: ${names}. ${paths.length > 1 ? 'Of each: ' : ''}${reason}`);
  }
  const paths = byReason.get(undefined);
  if (!paths)
    throw new UsageError(
      `${folder} holds no recording in a known format. "clutterfit inspect FILE" says what is wrong with one.`,
    );
  return { paths, complete: !unreadable.length };
}

/** Opens each recording for its time, and looks that up in the log. */
async function withLoggedWinds(
  tasks: readonly Task[],
  log: WindLog,
  args: InitArguments,
): Promise<{ rows: Drafted[]; outline?: LogOutline }> {
  const progress = new Progress('Timed', tasks.length);
  const spans = new Map<string, Span>();
  const outlines = new Map<Task, Outline | undefined>();
  const timesOf = recordingClock(args, (task, outline) => {
    outlines.set(task, outline);
    progress.advance();
  });
  const clock: Clock = async (task, ofCase) => {
    const times = await timesOf(task, ofCase);
    spans.set(task.path, times.whole);
    return times;
  };
  // There are no cases yet, so any file may continue the scan of any other.
  const listed = tasks.map((task) => ({ task: { ...task, case: '' } }));
  const { winds, notes } = await windSource(log, clock, args)(listed);
  for (const note of notes) warn('note', note);
  for (const warning of [...winds.warnings, ...doubtsOf(winds.recordings)]) warn('warning', warning);
  for (const each of winds.recordings) if (each.noWind) warn('warning', `${each.file}: ${whyNoWind(each)}`);
  // Pieces that were not joined may fall into different cases, where a run would no longer compare them.
  const unsorted = {
    input: args.folder,
    single: false,
    cases: [],
    tasks: listed.map(({ task }) => task),
    notes: [],
  };
  const { centreDeg } = settingsOf({ centreDeg: args.centreDeg });
  for (const doubt of joinScans(unsorted, centreDeg, (task) => outlines.get(task)).campaign.warnings ?? [])
    warn('warning', doubt);
  const rows = draftRows(
    tasks.map((task, i) => ({ task, wind: winds.recordings[i], span: spans.get(task.path) })),
  );
  return { rows, outline: winds.log };
}

function writeSheet(out: string, rows: readonly Drafted[], { foliage, terrain }: InitArguments): void {
  const labels = {
    foliage: foliage && normalLabel(foliage, 'foliage'),
    terrain: terrain && normalLabel(terrain, 'terrain'),
  };
  const records = rows.map(({ task, cells }) => ({
    file: task.file,
    case: task.case,
    ...labels,
    ...cells,
    ...withColumnNames(task.options),
  }));
  const text = csvText(records, [...new Set([...COLUMNS, ...Object.keys(records[0])])]);
  // The byte-order mark makes Excel read the sheet as UTF-8.
  writeAtomically(out, /\P{ASCII}/u.test(text) ? `\ufeff${text}` : text);
}

function sayWhatIsLeft(out: string, rows: readonly Drafted[], args: InitArguments): void {
  const cases = new Set(rows.filter(({ cells }) => cells.wind_mph).map(({ task }) => task.case));
  const windless = rows.filter(({ cells }) => cells.no_wind).length;
  say(
    `Wrote ${out} with ${count(rows.length, 'recording')}${args.windLog ? `, and ${count(cases.size, 'case')} with a wind` : ''}.`,
  );
  if (windless)
    say(
      `For ${count(windless, 'recording')} the log gave no wind. A run leaves those out unless you type one.`,
    );
  const empty = [!args.foliage && 'foliage', !args.terrain && 'terrain', !args.windLog && 'wind_mph'].filter(
    (name) => name !== false,
  );
  if (empty.length)
    say(
      `Fill in ${list(empty)}${args.windLog ? '' : ', and give recordings that belong together the same case, above all the files of one sector'}.`,
    );
  const bare = args.prtMs && args.wavelengthCm ? 0 : rows.filter(({ task }) => isBare(task.path)).length;
  if (bare)
    say(`Fill in prt_ms and wavelength_cm for the ${count(bare, '.npy file')}, which cannot hold them.`);
  say('Then check it with "clutterfit inspect", and process it with "clutterfit run".');
}

export async function init(args: InitArguments): Promise<number> {
  const { folder, out = join(folder, 'campaign.csv'), force } = args;
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory())
    throw new UsageError(`${folder} is not a folder. Name the one that holds the recordings.`);
  const log = await windLogOf(args);
  const logs = log?.paths ?? [];
  const { paths, complete } = await findRecordings(resolve(folder), [out, ...logs]);
  checkNewFile(out, force, [...paths, ...logs]);

  const options = recordingOptionsOf(args);
  const tasks = paths.map((path): Task => ({
    file: pathFrom(dirname(out), path),
    path,
    case: stemOf(pathFrom(folder, path)),
    options,
  }));
  const drafted = log
    ? await withLoggedWinds(tasks, log, args)
    : { rows: (await withPiecesJoined(tasks)).map((task) => ({ task, cells: {} })), outline: undefined };
  const { rows, dropped } = withoutLinks(drafted.rows);
  if (dropped.length)
    warn('note', `Listed only once, since a link leads to the same file: ${list(dropped, 5)}.`);
  for (const warning of twinWarnings(rows.map(({ task }) => task))) warn('warning', warning);

  writeSheet(out, rows, args);
  if (drafted.outline) writeAtomically(outlinePath(out), `${JSON.stringify(drafted.outline)}\n`);
  sayWhatIsLeft(out, rows, args);
  return complete && !rows.every(({ cells }) => cells.no_wind) ? EXIT.done : EXIT.incomplete;
}

export const initCommand: Command<ArgumentsOf<typeof FLAGS>, 'folder'> = {
  usage: 'init <folder>',
  summary: 'Draft a campaign sheet from a folder of recordings',
  examples: ['init recordings', 'init recordings --wind-log station.csv --foliage full --terrain urban'],
  flags: FLAGS,
  run: init,
};
