import { realpathSync } from 'node:fs';
import { groupBy } from '../../../src/statistics/descriptive.js';
import type { Task } from '../campaign.js';
import { isoTime } from '../time/zones.js';
import type { RecordingWind } from '../wind-record.js';
import { groupIntoCases } from './grouping.js';

/** When a sector's first pulse was taken, and its last. Files that hold parts of one sector share the object. */
export interface Span {
  startMs?: number;
  endMs?: number;
}

/** A row of the sheet that `init` writes: a recording, its case, and the cells that a wind log fills. */
export interface Drafted {
  task: Task;
  cells: Record<string, string | number | undefined>;
}

/** A recorder that starts a new file in the middle of a scan pauses for less than this. */
const LONGEST_PAUSE_MS = 10_000;

function follows(before: Span | undefined, after: Span | undefined): boolean {
  if (!before || !after) return false;
  return before === after || Math.abs((after.startMs ?? NaN) - (before.endMs ?? NaN)) < LONGEST_PAUSE_MS;
}

function rounded(value: number | undefined, decimals: number): number | undefined {
  return value && Number(value.toFixed(decimals));
}

function cellsOf({ timeMs, windMph, spreadMph, distanceMin, noWind }: RecordingWind): Drafted['cells'] {
  return {
    time: timeMs === undefined ? undefined : isoTime(timeMs),
    wind_mph: rounded(windMph, 3),
    wind_spread_mph: rounded(spreadMph, 2),
    wind_distance_min: rounded(distanceMin, 1),
    no_wind: noWind,
  };
}

/** Rows in order of time, grouped into cases. Recordings that have no wind come last, a case to each sector. */
export function draftRows(found: readonly { task: Task; wind: RecordingWind; span?: Span }[]): Drafted[] {
  const timed = found
    .flatMap((each) => {
      const { timeMs, windMph } = each.wind;
      return timeMs === undefined || windMph === undefined ? [] : [{ ...each, timeMs, windMph }];
    })
    .sort((x, y) => x.timeMs - y.timeMs)
    .map((each, i, all) => ({
      ...each,
      continues: follows(all[i - 1]?.span, each.span),
    }));
  const grouped = [...groupIntoCases(timed)].flatMap(([name, members]) =>
    members.map(({ task, wind }) => ({ task: { ...task, case: name }, cells: cellsOf(wind) })),
  );
  const windless = found.filter(({ wind }) => wind.windMph === undefined);
  const ungrouped = [...groupBy(windless, ({ task, span }) => span ?? task).values()].flatMap((sector) =>
    sector.map(({ task, wind }) => ({ task: { ...task, case: sector[0].task.case }, cells: cellsOf(wind) })),
  );
  return [...grouped, ...ungrouped];
}

/** A link and its target may not both be in one case, so the first of them stands for the rest. */
export function withoutLinks(rows: readonly Drafted[]): { rows: Drafted[]; dropped: string[] } {
  const groups = [
    ...groupBy(rows, ({ task }) => JSON.stringify([task.case, realpathSync(task.path)])).values(),
  ];
  return {
    rows: groups.map(([first]) => first),
    dropped: groups.flatMap(([first, ...others]) =>
      others.map(({ task }) => `${task.file} (as ${first.task.file})`),
    ),
  };
}
