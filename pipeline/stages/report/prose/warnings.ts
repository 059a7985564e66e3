import { groupBy } from '../../../../src/statistics/descriptive.js';
import { count, list, short } from '../../../../src/text.js';
import type { Analysis } from '../../judge.js';
import { shortfalls, type CaseResult, type Results } from '../../results.js';
import { healthWarnings } from '../html/health.js';
import { sizeText, warningText, WORDINGS } from './case-warnings.js';

// What could make a number mislead: one warning for each kind of trouble, however many cases have it.

export interface Warning {
  text: string;
  /** What it applies to, under a row of headings. */
  table?: string[][];
  /** The same where there can be no table, as in the terminal. */
  lines: string[];
}

function plain(text: string): Warning {
  return { text, lines: [text] };
}

/** `cells` fill a column headed `title`, if there is one. */
function ofCases(text: string, cases: readonly CaseResult[], title?: string, cells: string[] = []): Warning {
  const names = cases.map(({ name }) => name);
  const line = `Case${cases.length > 1 ? 's' : ''} ${list(names, 4)}: ${text}`;
  if (cases.length === 1) return plain(line);
  const rows = cases.map(({ name, windMph }, i) => [name, short(windMph, 3), ...(title ? [cells[i]] : [])]);
  return { text, table: [['Case', 'Wind (mph)', ...(title ? [title] : [])], ...rows], lines: [line] };
}

function caseWarnings(cases: readonly CaseResult[]): Warning[] {
  const all = cases.flatMap((each) => (each.warnings ?? []).map((warning) => ({ each, warning })));
  const byKind = groupBy(all, ({ warning }) => warning.kind as string);
  return Object.entries(WORDINGS).flatMap(([kind, { sizeTitle }]) => {
    const group = byKind.get(kind);
    if (!group) return [];
    const warnings = group.map(({ warning }) => warning);
    return ofCases(
      warningText(warnings),
      group.map(({ each }) => each),
      sizeTitle,
      warnings.map(sizeText),
    );
  });
}

/** Notes are of one kind if they open with the same clause, but for its numbers. */
function wordedWarnings(cases: readonly CaseResult[]): Warning[] {
  const all = cases.flatMap((each) => each.notes.map((note) => ({ each, note })));
  const kindOf = (note: string): string => note.split(/: |\. /)[0].replace(/\d+(\.\d+)?/g, '');
  return [...groupBy(all, ({ note }) => kindOf(note)).values()].map((group) => {
    const [first] = group;
    const members = group.map(({ each }) => each);
    if (group.every(({ note }) => note === first.note)) return ofCases(first.note, members);
    const text = `${first.note} (Those are the figures of ${first.each.name}. cases.csv has each case's note.)`;
    return ofCases(text, members);
  });
}

function shortfallWarnings(results: Results): Warning[] {
  const rows = shortfalls(results).map(({ file, status, reason }) => [
    file,
    status.replace('_', ' '),
    reason,
  ]);
  const lines = rows.map(([file, status, reason]) => `${file} was ${status}. ${reason}`);
  if (rows.length < 2) return lines.map(plain);
  const text = `${count(rows.length, 'recording')} were skipped or cut short.`;
  return [{ text, table: [['Recording', 'Was', 'Reason'], ...rows], lines }];
}

function tiedKneeWarnings({ settings: { method, q0Db }, cases }: Results): string[] {
  if (!cases.some(({ median }) => median?.knee === 'tied')) return [];
  const why = method === 'paper' ? "The paper's method ties" : 'This run ties';
  return [
    `${why} the knee ${q0Db} dB above the floor, so a, b, f and d_n depend on the radar's floor: if the knee really lies 2 dB from there, f is about 10% off. A run with neither --method paper nor --q0-db fits the knee.`,
  ];
}

export function clockWarnings({ better }: Analysis['clock']): string[] {
  if (!better) return [];
  const { best, unshifted } = better;
  return [
    `A clock may be ${Math.abs(best.shiftHours)} h out, which would make every logged wind wrong. The clutter's width follows the log's wind of ${Math.abs(best.shiftHours)} h ${best.shiftHours > 0 ? 'later' : 'earlier'} (correlation ${best.correlation.toFixed(2)}) better than that of the recordings' own times (${unshifted.correlation.toFixed(2)}). Check --wind-zone and the radar's clock.`,
  ];
}

export function warningsOf(results: Results, { cases, clock }: Analysis): Warning[] {
  return [
    ...[...healthWarnings(results), ...clockWarnings(clock), ...(results.winds?.warnings ?? [])].map(plain),
    ...shortfallWarnings(results),
    ...[...(results.warnings ?? []), ...tiedKneeWarnings(results)].map(plain),
    ...caseWarnings(cases),
    ...wordedWarnings(cases),
  ];
}

export function warningLines(results: Results, analysis: Analysis): string[] {
  return warningsOf(results, analysis).flatMap(({ lines }) => lines);
}
