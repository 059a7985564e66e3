import { windLogFigure } from '../../../src/figures/wind-log.js';
import { agreementByShift, betterShift, type Agreement } from '../../../src/regression/clock-shift.js';
import { groupBy } from '../../../src/statistics/descriptive.js';
import type { Results } from '../results.js';
import type { Figure } from './html/html-parts.js';

type WindResults = Pick<Results, 'cases' | 'simulated' | 'winds'>;

function agreementsOf({ cases, winds }: WindResults): Agreement[] {
  if (!winds?.log) return [];
  const used = groupBy(
    winds.recordings.filter(({ windMph }) => windMph !== undefined),
    (recording) => recording.case,
  );
  const widths = cases.flatMap(({ name, foliage, terrain, median }) => {
    const timesMs = (used.get(name) ?? []).flatMap(({ timeMs }) => timeMs ?? []);
    return median?.widthMps
      ? [{ timesMs, widthMps: median.widthMps, group: JSON.stringify([foliage, terrain]) }]
      : [];
  });
  return agreementByShift(winds.log.stretches, widths);
}

/** The plot of wind against time, if any recording has a time. */
export function windFigures(results: WindResults): Figure[] {
  const { log, recordings = [] } = results.winds ?? {};
  const marks = recordings.flatMap(({ file, timeMs, windMph }) =>
    timeMs === undefined ? [] : [{ name: file, timeMs, windMph }],
  );
  if (!marks.length) return [];
  const agreements = agreementsOf(results);
  const suspectShiftHours = betterShift(agreements)?.best.shiftHours;
  const svg = windLogFigure(
    { stretches: log?.stretches ?? [], marks, agreements, suspectShiftHours },
    results.simulated,
  );
  const caption = log
    ? `A wind that came from the log lies on it even if a clock is wrong, so check that the recordings fall when they were made. The log is ${log.source}`
    : 'The times and winds in the sheet. Give --wind-log to plot a log beside them.';
  return [{ file: 'figures/wind-log.svg', svg, caption }];
}

/** Doubts about the winds: those from reading and matching the log, and a clock that seems to be out. */
export function windWarnings(results: WindResults): string[] {
  const warnings = results.winds?.warnings ?? [];
  const shifted = betterShift(agreementsOf(results));
  if (!shifted) return warnings;
  const { best, unshifted } = shifted;
  return [
    `A clock may be ${Math.abs(best.shiftHours)} h out, which would make every logged wind wrong. The clutter's width follows the log's wind of ${Math.abs(best.shiftHours)} h ${best.shiftHours > 0 ? 'later' : 'earlier'} (correlation ${best.correlation.toFixed(2)}) better than that of the recordings' own times (${unshifted.correlation.toFixed(2)}). Check --wind-zone and the radar's clock.`,
    ...warnings,
  ];
}
