import { InputError } from '../../src/errors.js';
import { openRecording, type OpenOptions, type OpenRecording } from '../../src/formats/open.js';
import { doubtsFromAngles, lookLikePieces, piecesNote } from '../../src/scans/doubts.js';
import { joinParts } from '../../src/scans/join.js';
import type { Outline } from '../../src/scans/outline.js';
import { breaksOff, findScans, type Scan } from '../../src/scans/seams.js';
import { groupBy } from '../../src/statistics/descriptive.js';
import { list } from '../../src/text.js';
import type { Campaign, RecordingOptions, Task } from '../campaign/campaign.js';

// Before stage 1: the files of a case that continue one scan become one task, and are opened as one recording.

export interface JoinedCampaign {
  /** Its tasks are one for each scan. */
  campaign: Campaign;
  /** For each of those, the positions of its files among the original tasks, in order of time. */
  members: number[][];
}

/** The same text for equal values, in whatever order their keys were set. */
export function valuesKey(values: object): string {
  return JSON.stringify(
    Object.entries(values)
      .filter(([, value]) => value !== undefined)
      .sort(),
  );
}

/** For each task, the positions of all those that could be one scan with it: the same case, read in the same way. */
export function siblingsOf(tasks: readonly Task[]): number[][] {
  const keys = tasks.map((task) => JSON.stringify([task.case, valuesKey(task.options)]));
  const groups = groupBy(tasks.keys(), (index) => keys[index]);
  return keys.map((key) => groups.get(key) ?? []);
}

/** A file with no angles has those that the user gave it. */
function withGivenAngles(outline: Outline, { firstAzimuthDeg, beamStepDeg = 1 }: RecordingOptions): Outline {
  if (firstAzimuthDeg === undefined) return outline;
  const beams = outline.beams.map((each) => ({
    ...each,
    azimuthDeg: each.azimuthDeg ?? firstAzimuthDeg + each.beam * beamStepDeg,
  }));
  return { ...outline, beams };
}

function doubtsOf(
  tasks: readonly Task[],
  scans: readonly Scan<number>[],
  centreDeg: number,
): { warnings: string[]; notes: string[] } {
  const taskOf = (scan: Scan<number>): Task => tasks[scan.files[0]];
  // A centre that the user gave, or that takes in every beam, does not depend on where the sector ends.
  const centred = scans.filter(
    (scan) =>
      centreDeg < 360 && taskOf(scan).options.centreAzimuthDeg === undefined && !scan.outlines[0].rotating,
  );
  const warnings: string[] = [];
  const unsure: string[] = [];
  for (const [name, own] of groupBy(centred, (scan) => taskOf(scan).case)) {
    const named = own
      .map((scan) => ({
        ...scan,
        files: scan.files.map((index) => tasks[index].file),
        outlines: scan.outlines.map((outline) => withGivenAngles(outline, taskOf(scan).options)),
      }))
      .sort((x, y) => (x.outlines[0].span?.startMs ?? -1) - (y.outlines[0].span?.startMs ?? -1));
    warnings.push(...doubtsFromAngles(named, centreDeg));
    const byFile = new Map(named.map(({ files, outlines }) => [files[0], outlines[0]]));
    const centreBeams = centreDeg / Math.abs(taskOf(own[0]).options.beamStepDeg ?? 1);
    if (lookLikePieces([...byFile.values()], centreBeams)) unsure.push(name);
  }
  return { warnings: [...new Set(warnings)], notes: unsure.length ? [piecesNote(unsure)] : [] };
}

/** A file that could not be outlined may hold the rest of a scan that breaks off. */
function doubtsOfUnread(
  tasks: readonly Task[],
  scans: readonly Scan<number>[],
  unread: readonly number[],
): string[] {
  return scans.flatMap(({ files, outlines }) => {
    const task = tasks[files[0]];
    const others = unread
      .filter((index) => tasks[index].case === task.case)
      .map((index) => tasks[index].file);
    if (!others.length || task.options.centreAzimuthDeg !== undefined || !breaksOff(outlines)) return [];
    return `The scan of ${task.file} breaks off within a beam, and may go on in ${list(others, 3)}, which could not be read. Its centre may then be wrong: set centre_azimuth_deg if you know it.`;
  });
}

/** A task whose outline is unknown stands alone. What cannot be told is added to the warnings and notes. */
export function joinScans(
  campaign: Campaign,
  centreDeg: number,
  outlineOf: (task: Task) => Outline | undefined,
): JoinedCampaign {
  const { tasks } = campaign;
  const cases = groupBy(tasks, (task) => task.case);
  const outlines = tasks.map((task) => (cases.get(task.case)?.length === 1 ? undefined : outlineOf(task)));
  const scans = [...new Set(siblingsOf(tasks))].flatMap((siblings) =>
    findScans(new Map(siblings.flatMap((index) => (outlines[index] ? [[index, outlines[index]]] : [])))),
  );
  const alone = [...tasks.keys()].filter((index) => !outlines[index]).map((index) => [index]);
  const members = [...alone, ...scans.map(({ files }) => files)].sort(([x], [y]) => x - y);
  const joined = members.map(([first, ...rest]): Task => {
    const parts = rest.map((index) => ({ file: tasks[index].file, path: tasks[index].path }));
    return parts.length ? { ...tasks[first], parts } : tasks[first];
  });
  const { warnings, notes } = doubtsOf(tasks, scans, centreDeg);
  return {
    campaign: {
      ...campaign,
      tasks: joined,
      warnings: [...(campaign.warnings ?? []), ...warnings, ...doubtsOfUnread(tasks, scans, alone.flat())],
      notes: [...campaign.notes, ...notes],
    },
    members,
  };
}

/** Opens a task's file, with any further parts of its scan, as one recording. The caller closes the result. */
export async function openScan(task: Task, how: OpenOptions): Promise<OpenRecording> {
  const options = { ...task.options, ...how };
  const first = await openRecording(task.path, options);
  if (!task.parts?.length) return first;
  const parts = [{ file: task.file, recording: first }];
  const close = (): void => parts.forEach(({ recording }) => recording.close());
  try {
    for (const { file, path } of task.parts) {
      const recording = await openRecording(path, options).catch((error: unknown) => {
        if (error instanceof InputError) error.message = `Its scan continues in ${file}. ${error.message}`;
        throw error;
      });
      parts.push({ file, recording });
    }
    return { ...joinParts(parts, task.options.prtMs), close };
  } catch (error) {
    close();
    throw error;
  }
}
