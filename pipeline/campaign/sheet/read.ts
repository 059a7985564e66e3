import { readFileSync, statSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import pLimit from 'p-limit';
import { UsageError } from '../../../src/errors.js';
import { headOf } from '../../../src/formats/open.js';
import { formatOf } from '../../../src/formats/registry.js';
import { count, list } from '../../../src/text.js';
import type { Campaign, CaseConditions, RecordingOptions, Task } from '../campaign.js';
import { columnName, flagName } from '../field.js';
import { RECORDING_FIELDS } from '../recording-fields.js';
import { caseKey, checkRepeats, noteLookalikes, optionFaults, poolCases } from './checks.js';
import { candidateTables, decodeText, isWorkbook } from './decode.js';
import { checkReadable, findFiles, stemOf } from './files.js';
import { findHeader } from './header.js';
import { parseRows, Problems, type ParsedRow } from './rows.js';

const MAX_SHEET_BYTES = 64 * 2 ** 20;
/** Globs walk folders, and a shared filesystem should not get thousands of walks at once. */
const CONCURRENT_SEARCHES = 8;

/** A sheet is a workbook, or text in no recording's format. */
export function isSheet(path: string): boolean {
  checkReadable(path);
  const head = headOf(path);
  if (formatOf(head, path) || statSync(path).size > MAX_SHEET_BYTES) return false;
  if (isWorkbook(head) ? !path.endsWith('.npz') : /\.(csv|tsv|txt|xlsx)$/i.test(path)) return true;
  const { text } = decodeText(head);
  return /[,;\t|]/.test(text) && ![...text].some((char) => char < '\t');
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

async function readSheet(input: string, flags: RecordingOptions): Promise<Campaign> {
  const { tables, notes } = await candidateTables(readFileSync(input));
  const header = findHeader(tables);
  if (header.ignored.length)
    notes.push(`Columns not used: ${list(header.ignored.map((title) => `"${title.trim()}"`))}.`);
  const problems = new Problems(header);
  const rows = parseRows(header, problems);
  const cases = poolCases(rows, problems, notes);
  noteLookalikes(cases, notes);
  const names = new Map(cases.map(({ name }) => [caseKey(name), name]));

  const found = await pLimit(CONCURRENT_SEARCHES).map(rows, async (row) => {
    try {
      return row.values.file ? await findFiles(row.values.file, resolve(input)) : undefined;
    } catch (error) {
      return void problems.addError(row.number, 'file', error);
    }
  });
  const tasks = rows.flatMap((row, i) => {
    const options = rowOptions(row, flags, notes);
    if (found[i]?.note) notes.push(found[i].note);
    return (found[i]?.files ?? []).map((file) => {
      for (const [key, fault] of optionFaults({ ...file, options }))
        if (!row.faulty.has(key)) problems.add(row.number, key, fault);
      const task: Task = { ...file, case: names.get(caseKey(row.values.case)) ?? '', options };
      return { task, row: row.number };
    });
  });
  checkRepeats(
    tasks.map(({ task, row }) => ({ ...task, row })).filter((task) => task.case),
    problems,
    notes,
  );

  const all = problems.list();
  if (all.length)
    throw new UsageError(
      `The sheet has ${count(all.length, 'problem')}:\n${all.map((text) => `  ${text}`).join('\n')}`,
    );
  return { input, single: false, cases, tasks: tasks.map(({ task }) => task), notes: [...new Set(notes)] };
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

/** A sheet, checked whole, or a single recording. Throws a UsageError that lists every problem. */
export async function readCampaign(
  input: string,
  flags: RecordingOptions,
  conditions?: Partial<CaseConditions>,
): Promise<Campaign> {
  const sheet = isSheet(input);
  try {
    if (sheet) return await readSheet(input, flags);
    const faults = optionFaults({ path: input, options: flags });
    if (faults.length)
      throw new UsageError(faults.map(([key, fault]) => `${columnName(key)}: ${fault}.`).join(' '));
    return singleRecording(input, flags, conditions);
  } catch (error) {
    if (error instanceof UsageError) error.message = `${input}: ${error.message}`;
    throw error;
  }
}
