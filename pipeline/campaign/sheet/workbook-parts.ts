import { createReadStream } from 'node:fs';
import { PassThrough, pipeline } from 'node:stream';
import { createInflateRaw } from 'node:zlib';
import { Parser } from 'saxen';
import { codeOf, InputError, UsageError } from '../../../src/errors.js';
import { ByteSource } from '../../../src/formats/byte-source.js';
import { extentOfMember, zipMembers } from '../../../src/formats/zip.js';

// A workbook is a zip archive of XML files, which its standard calls parts.

export interface Part {
  path: string;
  start: number;
  end: number;
  deflated: boolean;
}

/** What to do with a part's XML. Names of elements come without their prefixes. */
export interface Handlers {
  open(
    name: string,
    attributes: () => Partial<Record<string, string>>,
    decode: (text: string) => string,
  ): void;
  text?(text: string): void;
  close?(name: string): void;
}

/** A workbook formatted down to its last row has millions of these, and dropping them first is far quicker. */
const EMPTY = /<c r="\w+"(?: s="\d+")?(?: t="n")? ?(?:\/>|><\/c>)/g;
/** The most that a part other than a worksheet may unpack to. Those are kept in memory. */
export const MAX_OTHER_MB = 100;
const PIECE_BYTES = 2 ** 16;

export function notAWorkbook(): UsageError {
  return new UsageError('It is not a readable .xlsx workbook. Save it as .xlsx or CSV, with no password.');
}

export function tooLarge(why: string): UsageError {
  return new UsageError(
    `The workbook is too large: ${why}. Keep only the table that is needed, or save it as CSV.`,
  );
}

/** By name, in lower case. */
export function partsOf(path: string): Map<string, Part> {
  const source = new ByteSource(path);
  try {
    return new Map(
      zipMembers(source).map((member) => [
        member.name.replaceAll('\\', '/').toLowerCase(),
        { path, ...extentOfMember(source, member), deflated: member.method !== 0 },
      ]),
    );
  } catch (error) {
    throw error instanceof InputError ? notAWorkbook() : error;
  } finally {
    source.close();
  }
}

function parserFor(handlers: Handlers): Parser {
  const local = (name: string): string => name.slice(name.indexOf(':') + 1);
  return new Parser()
    .on('openTag', (name, attributes, decode) => handlers.open(local(name), attributes, decode))
    .on('closeTag', (name) => handlers.close?.(local(name)))
    .on('text', (text, decode) => handlers.text?.(decode(text)))
    .on('cdata', (text) => handlers.text?.(text))
    .on('error', () => {
      throw notAWorkbook();
    });
}

/** Streams a part through `handlers`, until it ends or `isDone` says that enough has been read. */
export async function scan(
  part: Part | undefined,
  mostMb: number,
  handlers: Handlers,
  isDone = (): boolean => false,
): Promise<void> {
  if (!part || part.end === part.start) return;
  const parser = parserFor(handlers);
  const unpacked = part.deflated ? createInflateRaw({ chunkSize: PIECE_BYTES }) : new PassThrough();
  // An error in either stream also ends the loop below, which reports it.
  pipeline(createReadStream(part.path, { start: part.start, end: part.end - 1 }), unpacked, () => {});
  let length = 0;
  try {
    for await (const xml of unpacked.setEncoding('utf8') as AsyncIterable<string>) {
      if ((length += xml.length) > mostMb * 2 ** 20)
        throw tooLarge(`a part of it unpacks to more than ${mostMb} MB`);
      parser.write(xml.replace(EMPTY, ''));
      if (isDone()) return;
    }
  } catch (error) {
    throw codeOf(error)?.startsWith('Z_') ? notAWorkbook() : error;
  }
  parser.end();
}
