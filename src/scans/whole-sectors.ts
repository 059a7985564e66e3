import { max } from 'd3-array';
import { splitSweeps } from '../sector.js';
import { median } from '../statistics/descriptive.js';
import type { Outline } from './outline.js';
import { beamsOf, hasAngles, type Scan } from './seams.js';

/** The number of beams in each sweep of some files that are one scan. */
function sweepSizes(outlines: readonly Outline[]): number[] {
  const beams = beamsOf(outlines);
  return (hasAngles(beams) ? splitSweeps(beams) : [beams]).map(
    (sweep) => new Set(sweep.map(({ beam }) => beam)).size,
  );
}

/**
 * Divides a scan's files into the shortest runs that each hold a whole sweep, and so show where its centre is.
 * A recorder may run for hours, and these are the places at which its files can be parted into cases.
 */
export function wholeSectors<File>({ files, outlines }: Scan<File>): File[][] {
  const sizes = sweepSizes(outlines);
  // The first and the last sweep may be cut off.
  const wholeSize = sizes.length > 2 ? median(sizes.slice(1, -1)) : (max(sizes) ?? 0);
  const runs: File[][] = [];
  let first = 0;
  for (let end = 1; end <= files.length; end++) {
    if (!sweepSizes(outlines.slice(first, end)).some((size) => size >= wholeSize)) continue;
    runs.push(files.slice(first, end));
    first = end;
  }
  return [...runs.slice(0, -1), [...(runs.at(-1) ?? []), ...files.slice(first)]];
}
