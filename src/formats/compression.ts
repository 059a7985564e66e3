import { closeSync, createReadStream, openSync, writeFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { pipeline, type Readable } from 'node:stream';
import zlib from 'node:zlib';
import { codeOf, InputError, isSystemError, messageOf } from '../errors.js';
import { countBytesRead, type ByteSource } from './byte-source.js';

// The deflate family: gzip round a whole file, zlib round a MATLAB variable, and raw deflate in a zip archive.

const CHUNK_BYTES = 1 << 20;

/** A compressed part of a file. */
export interface Deflated {
  /** What it holds, for messages. */
  name: string;
  source: ByteSource;
  start: number;
  end: number;
  kind: 'gzip' | 'zlib' | 'raw';
  /** Raw deflate has no checksum of its own. */
  crc32?: number;
}

const INFLATERS = {
  gzip: { stream: zlib.createGunzip, whole: zlib.gunzipSync },
  zlib: { stream: zlib.createInflate, whole: zlib.inflateSync },
  raw: { stream: zlib.createInflateRaw, whole: zlib.inflateRawSync },
};

function packedStream(source: ByteSource, start: number, end: number): Readable {
  const stream = createReadStream(source.path, {
    start,
    end: Math.max(start, end - 1),
    highWaterMark: CHUNK_BYTES,
  });
  return stream.on('close', () => countBytesRead(source.isScratch ? 0 : stream.bytesRead));
}

function damaged({ name }: Deflated, error: unknown): unknown {
  if (isSystemError(error)) return error;
  return new InputError(`${name} is cut short or corrupt (${messageOf(error)}). Copy the file again.`);
}

function checkCrc(packed: Deflated, crc32: number): void {
  if (packed.crc32 !== undefined && packed.crc32 !== crc32) throw new Error('incorrect data check');
}

/** As much as the first `packedBytes` give; nothing if they are corrupt. */
export function inflatedHead({ source, start, end, kind }: Deflated, packedBytes: number): Buffer {
  const bytes = source.peek(start, Math.min(packedBytes, end - start));
  try {
    return INFLATERS[kind].whole(bytes, { finishFlush: zlib.constants.Z_SYNC_FLUSH });
  } catch {
    return Buffer.alloc(0);
  }
}

export function inflateWhole(packed: Deflated): Buffer {
  const compressed = packed.source.read(packed.start, packed.end - packed.start);
  try {
    const bytes = INFLATERS[packed.kind].whole(compressed);
    if (packed.crc32 !== undefined) checkCrc(packed, zlib.crc32(bytes));
    return bytes;
  } catch (error) {
    throw damaged(packed, error);
  }
}

export async function* inflatedChunks(packed: Deflated): AsyncGenerator<Buffer, undefined> {
  const inflater = INFLATERS[packed.kind].stream({ chunkSize: CHUNK_BYTES });
  // A failure of either stream reaches the loop below.
  pipeline(packedStream(packed.source, packed.start, packed.end), inflater, () => undefined);
  try {
    let crc32 = 0;
    for await (const chunk of inflater as AsyncIterable<Buffer>) {
      if (packed.crc32 !== undefined) crc32 = zlib.crc32(chunk, crc32);
      yield chunk;
    }
    checkCrc(packed, crc32);
  } catch (error) {
    throw damaged(packed, error);
  }
}

export function inflateTo(path: string, packed: Deflated): Promise<void> {
  return writeFile(path, inflatedChunks(packed));
}

/** Unpacks what it can to a file, and returns what went wrong with the rest. */
export async function gunzipTo(path: string, source: ByteSource): Promise<string | undefined> {
  const output = openSync(path, 'w');
  const input = packedStream(source, 0, source.size);
  const inflater = zlib.createGunzip();
  let written = 0;
  try {
    await new Promise((resolve, reject) => {
      // Written as it comes: a stream that fails discards whatever it still holds.
      inflater.on('data', (chunk: Buffer) => {
        try {
          writeFileSync(output, chunk);
          written += chunk.length;
        } catch (error) {
          inflater.destroy(error as Error);
        }
      });
      input.on('error', reject).pipe(inflater).on('error', reject).on('end', resolve);
    });
    return undefined;
  } catch (error) {
    if (isSystemError(error)) throw error;
    if (codeOf(error) === 'Z_BUF_ERROR')
      return `Its gzip stream is cut short after ${written} unpacked bytes.`;
    return `Its gzip stream is corrupt (${messageOf(error)}), so any of the ${written} bytes unpacked before that may be wrong.`;
  } finally {
    input.destroy();
    closeSync(output);
  }
}
