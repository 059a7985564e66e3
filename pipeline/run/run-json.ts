import { rollup, sum } from 'd3-array';
import { addCounts } from '../../src/gates/status.js';
import { columnName, withColumnNames } from '../campaign/field.js';
import type { WindRecord } from '../campaign/wind-record.js';
import { peakMemoryMb } from './peak-memory.js';
import { valuesOf } from '../../src/threshold.js';
import { THRESHOLDS } from '../thresholds.js';
import { versioned, ALGORITHM_VERSION } from '../version.js';
import { shortfalls, type CaseResult, type InputResult, type Results } from '../stages/results.js';
import type { Analysis } from '../stages/judge.js';
import { notesOf } from '../stages/report/prose/prose.js';
import { warningLines } from '../stages/report/prose/warnings.js';

function totalReasons(cases: readonly CaseResult[]): Record<string, number> {
  const counts = cases.flatMap(({ reasons = {} }) => Object.entries(reasons));
  return Object.fromEntries(
    rollup(
      counts,
      (group) => sum(group, ([, gates]) => gates),
      ([reason]) => reason,
    ),
  );
}

/** A value with all its keys spelt as columns, however deep they lie. */
function inColumnNames(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(inColumnNames);
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, each]) => [columnName(key), inColumnNames(each)]),
  );
}

function isoTime(ms: number | undefined): string | undefined {
  return ms !== undefined && Number.isFinite(ms) ? new Date(ms).toISOString() : undefined;
}

function summaryEntries(summary: InputResult['summary']): object {
  if (!summary) return {};
  const { startMs, endMs, ...rest } = summary;
  return { time: isoTime(startMs), end_time: isoTime(endMs), ...(inColumnNames(rest) as object) };
}

/** The log's readings are left out: they are kept only to be plotted. */
function windEntries({ log, recordings, warnings }: WindRecord): object {
  const matched = recordings.map(({ file, case: name, timeMs, ...rest }) => ({
    file,
    case: name,
    time: isoTime(timeMs),
    ...withColumnNames(rest),
  }));
  return { log: log?.source, recordings: matched, warnings };
}

export function runJson(
  results: Results,
  analysis: Analysis,
  fitted: ReadonlySet<number>,
  outputs: readonly string[],
  seconds: Record<string, number>,
): string {
  const { inputs, cases } = results;
  const isReused = (index: number): boolean => inputs[index].summary !== undefined && !fitted.has(index);
  const usable = inputs.filter((input) => input.summary).length;
  const reused = [...inputs.keys()].filter(isReused).length;
  const content = {
    versions: { clutterfit: results.version, algorithm: ALGORITHM_VERSION, node: process.versions.node },
    finished: new Date().toISOString(),
    input: results.input,
    simulated: results.simulated,
    settings: withColumnNames(results.settings),
    recordings: { fitted: usable - reused, reused, skipped: inputs.length - usable },
    counts: cases.map((each) => each.counts).reduce(addCounts, {}),
    reasons: totalReasons(cases),
    problems: shortfalls(results),
    warnings: warningLines(results, analysis),
    notes: [...results.notes, ...notesOf(results)],
    inputs: inputs.map(({ summary, options, ...input }, index) => ({
      ...input,
      reused: isReused(index),
      options: withColumnNames(options),
      ...summaryEntries(summary),
    })),
    winds: results.winds && windEntries(results.winds),
    seconds: Object.fromEntries(
      Object.entries(seconds).map(([stage, spent]) => [stage, Number(spent.toFixed(3))]),
    ),
    peak_memory_mb: peakMemoryMb(),
    outputs,
    thresholds: inColumnNames(
      Object.fromEntries(Object.entries(THRESHOLDS).map(([name, table]) => [name, valuesOf(table)])),
    ),
  };
  return versioned('run', content, 2);
}
