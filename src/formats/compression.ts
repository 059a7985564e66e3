import { closeSync, createReadStream, ftruncateSync, openSync, writeFileSync } from 'node:fs';
import { createGunzip, createInflate } from 'node:zlib';
import { codeOf, messageOf } from '../errors.js';
import type { ByteSource } from './byte-source.js';

// Compressed data cannot be read in slices, so it is unpacked to a file. Each function keeps what it could unpack,
// and returns what went wrong with the rest.

const CHUNK_BYTES = 1 << 20;

function isSystemError(error: unknown): boolean {
  return codeOf(error)?.startsWith('E') ?? false;
}

export async function inflateTo(
  path: string,
  source: ByteSource,
  kind: 'gzip' | 'zlib',
  start = 0,
  end = source.size,
): Promise<string | undefined> {
  const output = openSync(path, 'w');
  const input = createReadStream(source.path, { start, end: end - 1 });
  const inflater = (kind === 'gzip' ? createGunzip : createInflate)({ chunkSize: 1 << 14 });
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
      return `Its ${kind} stream is cut short after ${written} unpacked bytes.`;
    return `Its ${kind} stream is corrupt (${messageOf(error)}), so any of the ${written} bytes unpacked before that may be wrong.`;
  } finally {
    input.destroy();
    closeSync(output);
  }
}

export async function bunzipTo(path: string, source: ByteSource): Promise<string | undefined> {
  const { default: Bunzip } = await import('seek-bzip');
  const output = openSync(path, 'w');
  const pending = Buffer.alloc(CHUNK_BYTES);
  let chunk: Uint8Array = Buffer.alloc(0);
  let [position, inChunk, held, written, verified] = [0, 0, 0, 0, 0];
  const flush = (): void => {
    writeFileSync(output, pending.subarray(0, held));
    written += held;
    held = 0;
  };
  const readByte = (): number => {
    // The decoder reads on only after a block's checksum has passed.
    verified = written + held;
    if (inChunk === chunk.length) [chunk, inChunk] = [source.peek(position, CHUNK_BYTES), 0];
    if (!chunk.length) throw new Error('cut short');
    position++;
    return chunk[inChunk++];
  };
  const read = (buffer: Uint8Array, offset: number, length: number): number => {
    for (let i = 0; i < length; i++) buffer[offset + i] = readByte();
    return length;
  };
  const writeByte = (byte: number): void => {
    pending[held++] = byte;
    if (held === CHUNK_BYTES) flush();
  };
  try {
    let fault: string | undefined;
    try {
      Bunzip.decode({ readByte, read, eof: () => position >= source.size }, { writeByte }, true);
    } catch (error) {
      if (isSystemError(error)) throw error;
      fault = `Its bzip2 stream is damaged after ${verified} unpacked bytes (${messageOf(error)}).`;
    }
    flush();
    if (fault) ftruncateSync(output, verified);
    return fault;
  } finally {
    closeSync(output);
  }
}
