import { realpathSync } from 'node:fs';
import { bearingDeg } from '../../../src/formats/angles.js';
import { groupBy } from '../../../src/statistics/descriptive.js';
import { list } from '../../../src/text.js';
import type { RecordingOptions, Task } from '../campaign.js';
import type { Problems } from './problems.js';
import { findTwins } from './twins.js';

// Gates that count twice would make the intervals too narrow.

const MOST_TWINS_NAMED = 10;
const SLACK_DEG = 1e-6;

/** The arc of an azimuth window, clockwise. A limit that is left out is north. */
function arcOf({ azimuthMinDeg = 0, azimuthMaxDeg = 360 }: RecordingOptions): {
  fromDeg: number;
  widthDeg: number;
} {
  return { fromDeg: azimuthMinDeg, widthDeg: bearingDeg(azimuthMaxDeg - azimuthMinDeg) || 360 };
}

/** Whether two uses of one recording have gates in common. */
function overlap(x: RecordingOptions, y: RecordingOptions): boolean {
  const sameSweep = x.sweep === undefined || y.sweep === undefined || x.sweep === y.sweep;
  const sameRanges =
    Math.max(x.rangeMinKm ?? 0, y.rangeMinKm ?? 0) <
    Math.min(x.rangeMaxKm ?? Infinity, y.rangeMaxKm ?? Infinity);
  const [one, other] = [arcOf(x), arcOf(y)];
  const sameAzimuths =
    bearingDeg(other.fromDeg - one.fromDeg) < one.widthDeg - SLACK_DEG ||
    bearingDeg(one.fromDeg - other.fromDeg) < other.widthDeg - SLACK_DEG;
  return sameSweep && sameRanges && sameAzimuths;
}

/** The options that pick different samples from one file. */
function selectionOf({ options }: Task): string {
  return JSON.stringify([options.channel ?? 'h', options.variable, options.centreAzimuthDeg]);
}

function earlierOverlap<T extends Task>(tasks: readonly T[], task: T): T | undefined {
  const first = tasks.find((other) => overlap(other.options, task.options));
  return first === task ? undefined : first;
}

/** One file twice in a case is a problem. In two cases it is allowed, with a note. */
export function checkRepeats(
  tasks: readonly (Task & { row: number })[],
  problems: Problems,
  notes: string[],
): void {
  const samplesOf = (task: Task): string =>
    realpathSync(task.path).replace(/\.sigmf-data$/, '.sigmf-meta') + selectionOf(task);
  for (const group of groupBy(tasks, samplesOf).values()) {
    const byCase = groupBy(group, (task) => task.case);
    for (const task of group) {
      const twin = earlierOverlap(byCase.get(task.case) ?? [], task);
      const sharer = earlierOverlap(group, task);
      if (twin)
        problems.add(
          task.row,
          'file',
          `${task.file} is listed twice for the same gates of case "${task.case}" (see row ${twin.row}${twin.file === task.file ? '' : `, ${twin.file}`}): remove one, or give them separate ranges or azimuths`,
        );
      else if (sharer)
        notes.push(
          `Cases "${sharer.case}" and "${task.case}" share gates of ${task.file}, so they are not independent.`,
        );
    }
  }
}

/** Warns of different files in one case that seem to hold the same recording. */
export function twinWarnings(tasks: readonly Task[]): string[] {
  const found = [...groupBy(tasks, (task) => task.case + selectionOf(task)).values()].flatMap((group) => {
    const byPath = groupBy(group, (task) => task.path);
    return findTwins([...byPath.keys()]).flatMap((paths) => {
      const uses = paths.flatMap((path) => byPath.get(path) ?? []);
      const doubled = uses.filter((x) =>
        uses.some((y) => x.path !== y.path && overlap(x.options, y.options)),
      );
      const files = [...new Set(doubled.map((task) => task.file))];
      return files.length ? [`${list(files, 4)} in case "${group[0].case}"`] : [];
    });
  });
  if (!found.length) return [];
  const more = found.length > MOST_TWINS_NAMED ? [`${found.length - MOST_TWINS_NAMED} more such sets`] : [];
  return [
    `These files seem to hold the same recording, as a copy, a hard link or a compressed twin: ${[...found.slice(0, MOST_TWINS_NAMED), ...more].join('; ')}. Its gates count twice or more, which makes the intervals too narrow. Keep one of each.`,
  ];
}
