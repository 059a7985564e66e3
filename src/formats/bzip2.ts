import { spawn } from 'node:child_process';
import { closeSync, ftruncateSync, openSync, writeFileSync } from 'node:fs';
import Bunzip from 'seek-bzip';
import { isSystemError, messageOf } from '../errors.js';
import { countBytesRead, type ByteSource } from './byte-source.js';

const CHUNK_BYTES = 1 << 20;
/** lbzip2 uses every core. */
const TOOLS = ['lbzip2', 'bzip2'];
/** A smaller file is unpacked sooner than a program is started. */
const SMALL_BYTES = 1 << 16;

/** Whether a program of the system's was there, and unpacked the whole file. */
async function toolUnpacks(tool: string, path: string, source: ByteSource): Promise<boolean> {
  const [input, output] = [openSync(source.path, 'r'), openSync(path, 'w')];
  try {
    // These programs take options from the environment, so they are given none of it.
    const child = spawn(tool, ['-d', '-c'], {
      stdio: [input, output, 'ignore'],
      env: { PATH: process.env.PATH },
    });
    return await new Promise((resolve) =>
      child.on('error', () => resolve(false)).on('close', (code) => resolve(code === 0)),
    );
  } finally {
    closeSync(input);
    closeSync(output);
  }
}

/** A third as fast as the system's tool, but always at hand, and it keeps the blocks whose checksums pass. */
function decodeTo(path: string, source: ByteSource): string | undefined {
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

/** Unpacks what it can to a file, and returns what went wrong with the rest. */
export async function bunzipTo(path: string, source: ByteSource): Promise<string | undefined> {
  for (const tool of source.size > SMALL_BYTES ? TOOLS : []) {
    if (!(await toolUnpacks(tool, path, source))) continue;
    if (!source.isScratch) countBytesRead(source.size);
    return undefined;
  }
  return decodeTo(path, source);
}

/** The first `length` unpacked bytes, or as many as can be had. */
export function bunzippedHead(source: ByteSource, length: number): Buffer {
  const head: number[] = [];
  const writeByte = (byte: number): void => {
    if (head.push(byte) === length) throw new Error('enough');
  };
  try {
    // A block is at most 900 kB.
    Bunzip.decode(source.peek(0, CHUNK_BYTES), { writeByte }, true);
  } catch (error) {
    if (isSystemError(error)) throw error;
  }
  return Buffer.from(head);
}
