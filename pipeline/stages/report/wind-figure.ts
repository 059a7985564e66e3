import { windLogFigure } from '../../../src/figures/wind-log.js';
import type { Analysis } from '../judge.js';
import type { Results } from '../results.js';
import type { Figure } from './html/html-parts.js';

/** The plot of wind against time, if any recording has a time. */
export function windFigures(results: Results, { agreements, better }: Analysis['clock']): Figure[] {
  const { log, recordings = [] } = results.winds ?? {};
  const marks = recordings.flatMap(({ file, timeMs, windMph }) =>
    timeMs === undefined ? [] : [{ name: file, timeMs, windMph }],
  );
  if (!marks.length) return [];
  const svg = windLogFigure(
    { stretches: log?.stretches ?? [], marks, agreements, suspectShiftHours: better?.best.shiftHours },
    results.simulated,
  );
  const caption = log
    ? `A wind that came from the log lies on it even if a clock is wrong, so check that the recordings fall when they were made. The log is ${log.source}`
    : 'The times and winds in the sheet. Give --wind-log to plot a log beside them.';
  return [{ file: 'figures/wind-log.svg', svg, caption }];
}
