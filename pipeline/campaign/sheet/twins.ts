import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { constants, gunzipSync } from 'node:zlib';
import { withSource, type ByteSource } from '../../../src/formats/byte-source.js';
import { groupBy } from '../../../src/statistics/descriptive.js';

// Finds files that hold the same recording. It reads well under a megabyte of each, however large they are.

const START_BYTES = 2 ** 17;
const PIECES = 16;
const PIECE_BYTES = 2 ** 12;

/** A SigMF recording's samples are in its data file. Two recordings may well have the same metadata. */
function samplesPath(path: string): string {
  const stem = /^(.*)\.sigmf-meta(\.gz|\.bz2)?$/s.exec(path)?.[1];
  const data = ['', '.gz', '.bz2'].map((ending) => `${stem}.sigmf-data${ending}`);
  return (stem && data.find(existsSync)) || path;
}

function reading<T>(path: string, use: (file: ByteSource, gzipped: boolean) => T): T {
  return withSource(samplesPath(path), (file) =>
    use(file, file.size > 18 && file.peek(0, 3).toString('hex') === '1f8b08'),
  );
}

function digest(pieces: readonly Buffer[]): string {
  return pieces.reduce((hash, piece) => hash.update(piece), createHash('sha256')).digest('hex');
}

/** The size once unpacked. A gzip file ends with it, but keeps only 32 bits. */
function sizeOf(path: string): number {
  return reading(path, (file, gzipped) =>
    gzipped ? file.peek(file.size - 4, 4).readUInt32LE() : file.size % 2 ** 32,
  );
}

function unpackedStart(file: ByteSource): Buffer {
  // Little is read at first, because it may unpack to a thousand times as much.
  for (let packedBytes = PIECE_BYTES; ; packedBytes *= 2) {
    const start = gunzipSync(file.peek(0, packedBytes), { finishFlush: constants.Z_SYNC_FLUSH });
    if (start.length >= START_BYTES || packedBytes > 2 * START_BYTES) return start.subarray(0, START_BYTES);
  }
}

function startOf(path: string): string {
  try {
    return reading(path, (file, gzipped) =>
      digest([gzipped ? unpackedStart(file) : file.peek(0, START_BYTES)]),
    );
  } catch {
    // A broken file is nobody's twin. Its reader will say what is wrong.
    return path;
  }
}

/** Tells apart files that start alike: by gzip's own checksum, or by pieces from all along the file. */
function restOf(path: string): { gzipped: boolean; mark: string } {
  return reading(path, (file, gzipped) => {
    const stride = Math.max(0, file.size - PIECE_BYTES) / PIECES;
    const pieces = gzipped
      ? [file.peek(file.size - 8, 4)]
      : Array.from({ length: PIECES }, (_, i) =>
          Buffer.from(file.peek(Math.round((i + 1) * stride), PIECE_BYTES)),
        );
    return { gzipped, mark: digest(pieces) };
  });
}

function alike<T>(items: readonly T[], keyOf: (item: T) => unknown): T[][] {
  return [...groupBy(items, keyOf).values()].filter((group) => group.length > 1);
}

/** Groups of files that seem to hold one recording: copies, hard links, and a file beside its compressed self. */
export function findTwins(paths: readonly string[]): string[][] {
  if (paths.length < 2) return [];
  const byContent = alike(paths, sizeOf)
    .flatMap((group) => alike(group, startOf))
    .flatMap((group) => {
      const files = group.map((path) => ({ path, ...restOf(path) }));
      const kinds = [...groupBy(files, (file) => file.mark).values()];
      // A packed and a plain file can be compared only by their starts, which proves nothing if others start alike.
      const onePair = kinds.length === 2 && kinds[0][0].gzipped !== kinds[1][0].gzipped;
      return onePair
        ? [group]
        : kinds.filter((kind) => kind.length > 1).map((kind) => kind.map(({ path }) => path));
    });
  // bzip2 records no size, so only the name can tell.
  const byName = alike(paths, (path) => path.replace(/\.(gz|bz2)$/i, '')).filter(
    (named) => !byContent.some((group) => named.every((path) => group.includes(path))),
  );
  return [...byContent, ...byName];
}
