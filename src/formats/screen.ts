import { InputError } from '../errors.js';
import { withSource, type ByteSource } from './byte-source.js';
import { bunzippedHead } from './bzip2.js';
import { inflatedHead } from './compression.js';
import { NotIqError } from './moments.js';
import { headOf, openRecording } from './open.js';
import { formatOf, HEAD_BYTES, namedRefusal, wrapperOf } from './registry.js';
import { firstMemberName, zipMembers } from './zip.js';

// Quick answers to what a file is, for commands that sort through many.

/** The members that mark an Excel or OpenDocument workbook. */
const WORKBOOK_MEMBER = /^(\[Content_Types\]\.xml|mimetype|(xl|_rels|docProps)\/.*)$/;
/** A compressed file of moments is smaller than this, and a larger one takes too long to unpack. */
const MAX_UNPACKED_TO_LOOK_BYTES = 1 << 26;

function isWorkbook(path: string, head: Buffer): boolean {
  const first = firstMemberName(head.toString('latin1'));
  if (first === undefined) return false;
  try {
    return (
      WORKBOOK_MEMBER.test(first) ||
      withSource(path, zipMembers).some(({ name }) => WORKBOOK_MEMBER.test(name))
    );
  } catch (error) {
    // A damaged archive has only its name to go by.
    if (error instanceof InputError) return /\.(xls.|ods)$/i.test(path);
    throw error;
  }
}

/** Whether a file is radar data or a package of it, readable or not, rather than a sheet. */
export function isRadarData(path: string): boolean {
  const head = headOf(path);
  return formatOf(head, path) !== undefined || (namedRefusal(head) !== undefined && !isWorkbook(path, head));
}

/** The first bytes of what a gzip or bzip2 file holds. */
function innerHead(source: ByteSource, wrapper: 'gzip' | 'bzip2'): Buffer {
  if (wrapper === 'bzip2') return bunzippedHead(source, HEAD_BYTES);
  return inflatedHead({ name: '', source, start: 0, end: source.size, kind: 'gzip' }, 2 * HEAD_BYTES);
}

async function whyMoments(path: string): Promise<string | undefined> {
  try {
    (await openRecording(path)).close();
  } catch (error) {
    if (error instanceof NotIqError) return error.message;
    // It may only lack an option, or be damaged, which is for a run to report.
    if (!(error instanceof InputError)) throw error;
  }
  return undefined;
}

/** Why a file is not an I/Q recording that can be read, in whole sentences; nothing if it may be one. No samples are read. */
export async function whyNotRecording(path: string): Promise<string | undefined> {
  const outer = headOf(path);
  const wrapper = path.endsWith('.sigmf-data') ? undefined : wrapperOf(outer);
  const [head, size] = wrapper
    ? withSource(path, (source) => [innerHead(source, wrapper), source.size] as const)
    : [outer, 0];
  // A wrapper that is damaged, or is round another, hides what it holds.
  if (wrapper && (!head.length || wrapperOf(head))) return undefined;
  const format = formatOf(head, path);
  if (format)
    return format.mayHoldMoments && size <= MAX_UNPACKED_TO_LOOK_BYTES ? whyMoments(path) : undefined;
  return (
    (isWorkbook(path, outer) ? undefined : namedRefusal(head)?.message) ?? 'It is not in a known format.'
  );
}
