import { addCounts } from '../../src/gates/status.js';
import { withColumnNames } from '../campaign/field.js';
import { peakMemoryMb } from './peak-memory.js';
import { versioned, ALGORITHM_VERSION } from '../version.js';
import { shortfalls, type Results } from '../stages/results.js';
import { notesOf, warningsOf } from '../stages/report/prose.js';

export function runJson(
  results: Results,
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
    problems: shortfalls(results),
    warnings: warningsOf(results),
    notes: [...results.notes, ...notesOf(results)],
    inputs: inputs.map(({ summary, options, ...input }, index) => ({
      ...input,
      reused: isReused(index),
      options: withColumnNames(options),
      ...withColumnNames(summary ?? {}),
    })),
    seconds: Object.fromEntries(
      Object.entries(seconds).map(([stage, spent]) => [stage, Number(spent.toFixed(3))]),
    ),
    peak_memory_mb: peakMemoryMb(),
    outputs,
  };
  return versioned('run', content, 2);
}
