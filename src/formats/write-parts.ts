import { writeFileSync, writevSync } from 'node:fs';

/** Appends many parts to an open file, in one call as a rule. */
export function writeParts(descriptor: number, parts: readonly Uint8Array[]): void {
  let written = writevSync(descriptor, parts);
  // A full disk first shows as a short write. Writing the rest then brings the error.
  for (const part of parts) {
    if (written < part.length) writeFileSync(descriptor, part.subarray(written));
    written = Math.max(written - part.length, 0);
  }
}
