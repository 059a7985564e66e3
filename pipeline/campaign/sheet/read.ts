import { readFileSync, statSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { UsageError } from '../../../src/errors.js';
import { headOf } from '../../../src/formats/open.js';
import { isRadarData } from '../../../src/formats/screen.js';
import { list } from '../../../src/text.js';
import type { Campaign, CaseConditions, LeftOut, RecordingOptions, Task } from '../campaign.js';
import { columnName, flagName } from '../field.js';
import { RECORDING_FIELDS } from '../recording-fields.js';
import { caseKey, noteLookalikes, optionFaults, poolCases } from './checks.js';
import { decodeText, textTables } from './decode.js';
import { checkReadable, findFiles, stemOf } from './files.js';
import { findHeader, ROWS_SEARCHED, type Header } from './header.js';
import { Problems } from './problems.js';
import { checkRepeats, twinWarnings } from './repeats.js';
import { parseRows, type ParsedRow } from './rows.js';
import type { Cell, Table } from './table.js';
import { readTimes } from './times.js';
import { withWinds, type Listed, type WindSource } from './winds.js';
import { isWorkbook, tableOf, worksheetsOf } from './workbook.js';

const MAX_SHEET_MB = 64;
const MAX_ROWS = 100_000;

/** A sheet is a workbook, or text in no recording's format. */
export function isSheet(path: string): boolean {
  checkReadable(path);
  if (isRadarData(path)) return false;
  const head = headOf(path);
  if (isWorkbook(head) || /\.(csv|tsv|txt|xlsx)$/i.test(path)) return true;
  const { text } = decodeText(head);
  return /[,;\t|]/.test(text) && ![...text].some((char) => char < '\t');
}

function textHeader(input: string, notes: string[]): Header {
  const { text, guessed } = decodeText(readFileSync(input));
  if (guessed)
    notes.push(
      'The sheet is not UTF-8, so it was read as Windows-1252. If accents look wrong, save it as UTF-8.',
    );
  return findHeader(textTables(text, MAX_ROWS + 1));
}

/** Only the worksheet that has the header is read whole. */
async function workbookHeader(input: string): Promise<Header> {
  const worksheets = await worksheetsOf(input);
  const heads: Table[] = [];
  for (const worksheet of worksheets) heads.push(await tableOf(worksheet, ROWS_SEARCHED + 1));
  const header = findHeader(heads);
  if (header.table.rows.length <= ROWS_SEARCHED) return header;
  return { ...header, table: await tableOf(worksheets[heads.indexOf(header.table)], MAX_ROWS + 1) };
}

async function readHeader(input: string, notes: string[]): Promise<Header> {
  if (statSync(input).size > MAX_SHEET_MB * 2 ** 20)
    throw new UsageError(`It is larger than ${MAX_SHEET_MB} MB, which is the most that a sheet may be.`);
  const header = isWorkbook(headOf(input)) ? await workbookHeader(input) : textHeader(input, notes);
  if (header.table.rows.length > MAX_ROWS)
    throw new UsageError(
      'It has more than 100,000 rows, which is the most that a sheet may have. One row can name many files with a glob.',
    );
  return header;
}

/** A filled cell is more particular than a flag, so it wins. */
function rowOptions({ values }: ParsedRow, flags: RecordingOptions, notes: string[]): RecordingOptions {
  const entries = (Object.keys(RECORDING_FIELDS) as (keyof RecordingOptions)[]).flatMap((key) => {
    const value = values[key] ?? flags[key];
    if (flags[key] !== undefined && flags[key] !== value)
      notes.push(
        `The sheet's ${columnName(key)}, ${value}, is used in place of --${flagName(key)} ${flags[key]}.`,
      );
    return value === undefined ? [] : [[key, value]];
  });
  return Object.fromEntries(entries) as RecordingOptions;
}

/** Only a wind log needs the times, so without one a `time` column that holds something else does no harm. */
function timesOf(
  header: Header,
  rows: readonly ParsedRow[],
  problems: Problems | undefined,
  notes: string[],
): Map<ParsedRow, number> {
  const { timesMs, faults, note } = readTimes(header, rows);
  if (problems) for (const [row, text] of faults) problems.add(row, 'time', text);
  else if (faults.length)
    notes.push(
      `Not every time in the sheet can be read, and so plotted. In row ${faults[0][0]}, ${faults[0][1].replace(/\.$/, '')}.`,
    );
  if (note) notes.push(note);
  return timesMs;
}

async function readSheet(
  input: string,
  header: Header,
  notes: string[],
  flags: RecordingOptions,
  source?: WindSource,
): Promise<Campaign> {
  if (header.ignored.length)
    notes.push(`Columns not used: ${list(header.ignored.map((title) => `"${title.trim()}"`))}.`);
  const problems = new Problems(header);
  const rows = parseRows(header, problems, source !== undefined);
  const timesMs = timesOf(header, rows, source && problems, notes);
  const cases = poolCases(rows, problems, notes);
  noteLookalikes(cases, notes);
  const names = new Map(cases.map(({ name }) => [caseKey(name), name]));

  const listed: Listed[] = [];
  const numbered: (Task & { row: number })[] = [];
  const leftOut: LeftOut[] = [];
  for (const row of rows) {
    const { file, windMph, windSpreadMph: spreadMph, windDistanceMin: distanceMin, noWind } = row.values;
    if (!file || problems.isFull) continue;
    const name = names.get(caseKey(row.values.case)) ?? '';
    const options = rowOptions(row, flags, notes);
    try {
      const { files, unreadable, note } = findFiles(file, resolve(input));
      if (note) notes.push(note);
      for (const each of unreadable) {
        if (files.length) leftOut.push({ ...each, case: name });
        else problems.add(row.number, 'file', `${each.file}: ${each.reason}`);
      }
      for (const each of files) {
        const task = { ...each, case: name, options };
        for (const [key, fault] of optionFaults(task))
          if (!row.faulty.has(key)) problems.add(row.number, key, fault);
        listed.push({ task, timeMs: timesMs.get(row), windMph, spreadMph, distanceMin, noWind });
        if (name) numbered.push({ ...task, row: row.number });
      }
    } catch (error) {
      problems.addError(row.number, 'file', error);
    }
  }
  checkRepeats(numbered, problems, notes);
  problems.throwIfAny();

  const tasks = listed.map(({ task }) => task);
  const campaign = await withWinds(
    { input, single: false, cases, tasks, notes: [...new Set(notes)], leftOut },
    listed,
    source,
  );
  return { ...campaign, warnings: twinWarnings(campaign.tasks) };
}

/** One recording as a campaign of one case. */
export function singleRecording(
  input: string,
  options: RecordingOptions,
  conditions: Partial<CaseConditions> = {},
): Campaign {
  const file = basename(input);
  const { name = stemOf(file), foliage = '', terrain = '', windMph } = conditions;
  const tasks = [{ file, path: resolve(input), case: name, options }];
  return { input, single: true, cases: [{ name, foliage, terrain, windMph }], tasks, notes: [] };
}

/** Looks a single recording up in a wind log, if there is one. */
export async function withSingleWind(campaign: Campaign, source?: WindSource): Promise<Campaign> {
  const listed = [{ task: campaign.tasks[0], windMph: campaign.cases[0].windMph }];
  return source ? withWinds(campaign, listed, source) : campaign;
}

/** A sheet, checked whole, or a single recording. Throws a UsageError that lists every problem. */
export async function readCampaign(
  input: string,
  flags: RecordingOptions,
  conditions?: Partial<CaseConditions>,
  source?: WindSource,
): Promise<Campaign> {
  const sheet = isSheet(input);
  try {
    const notes: string[] = [];
    if (sheet) return await readSheet(input, await readHeader(input, notes), notes, flags, source);
    const faults = optionFaults({ path: input, options: flags });
    if (faults.length)
      throw new UsageError(faults.map(([key, fault]) => `${columnName(key)}: ${fault}.`).join(' '));
    return await withSingleWind(singleRecording(input, flags, conditions), source);
  } catch (error) {
    if (error instanceof UsageError) error.message = `${input}: ${error.message}`;
    throw error;
  }
}

/** A sheet that a program gives as rows. Its files are found from the working folder, and its first row is row 1. */
export async function readRows(
  rows: readonly Record<string, Cell | undefined>[],
  flags: RecordingOptions,
  source?: WindSource,
): Promise<Campaign> {
  const titles = [...new Set(rows.flatMap(Object.keys))];
  const cells = [titles, ...rows.map((row) => titles.map((title) => row[title] ?? ''))];
  const header = findHeader([{ rows: cells.map((own, number) => ({ number, cells: own })) }]);
  return readSheet('rows', header, [], flags, source);
}
