import { statSync } from 'node:fs';
import { sum } from 'd3-array';
import { headOf } from '../../../src/formats/open.js';
import { wrapperOf } from '../../../src/formats/registry.js';
import { doubtsFromAngles } from '../../../src/scans/doubts.js';
import type { Outline } from '../../../src/scans/outline.js';
import { findScans } from '../../../src/scans/seams.js';
import { wholeSectors } from '../../../src/scans/whole-sectors.js';
import { DEFAULT_CENTRE_DEG } from '../../../src/sector.js';
import { count, list } from '../../../src/text.js';
import type { Task } from '../../campaign/campaign.js';
import { warn } from '../terminal.js';
import { outlineIfReadable } from './each-recording.js';

// For drafting a sheet: files in different cases are never joined, so the pieces of a sector must get one case.

/** A compressed file must be unpacked whole to be outlined, and this much takes about a minute. */
const MOST_PACKED_BYTES = 2e9;
const MOST_NAMED = 3;

/** Leaves out compressed files, with a warning, if there are too many to unpack. */
function quickToOpen(tasks: readonly Task[]): readonly Task[] {
  const packed = new Set(tasks.filter(({ path }) => wrapperOf(headOf(path))));
  if (sum(packed, ({ path }) => statSync(path).size) <= MOST_PACKED_BYTES) return tasks;
  warn(
    'warning',
    `${count(packed.size, 'compressed file')} would take long to unpack, so it is not known whether any are pieces of one sector. Give such pieces the same case.`,
  );
  return tasks.filter((task) => !packed.has(task));
}

/** Gives the files of each sector the case of the first. Says which were joined, and which may be pieces all the same. */
export async function withPiecesJoined(tasks: readonly Task[]): Promise<Task[]> {
  const outlines = new Map<Task, Outline>();
  for (const task of tasks.length > 1 ? quickToOpen(tasks) : []) {
    const outline = await outlineIfReadable(task);
    if (outline) outlines.set(task, outline);
  }
  const scans = findScans(outlines);
  const sectors = scans.flatMap(wholeSectors).filter((files) => files.length > 1);
  const named = sectors.map((files) => `${files[0].file} to ${files[files.length - 1].file}`);
  if (named.length)
    warn(
      'note',
      `The pieces of one sector share a case, and are read as one recording: ${list(named, MOST_NAMED)}.`,
    );

  // Only a centre that is taken from the scan's own ends can be wrong.
  const centred = scans.filter(
    ({ files, outlines }) => !outlines[0].rotating && files[0].options.centreAzimuthDeg === undefined,
  );
  const doubts = doubtsFromAngles(
    centred.map((scan) => ({ ...scan, files: scan.files.map(({ file }) => file) })),
    DEFAULT_CENTRE_DEG,
  );
  for (const doubt of doubts.slice(0, MOST_NAMED)) warn('warning', doubt);
  if (doubts.length > MOST_NAMED)
    warn('warning', `The same holds for ${count(doubts.length - MOST_NAMED, 'more pair')} of files.`);

  const cases = new Map(sectors.flatMap((files) => files.map((task) => [task, files[0].case] as const)));
  return tasks.map((task) => ({ ...task, case: cases.get(task) ?? task.case }));
}
