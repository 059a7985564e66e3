import { readFileSync } from 'node:fs';
import { codeOf, messageOf, UsageError } from '../../../src/errors.js';
import { parseJson } from '../../campaign/json-text.js';
import { decodeText } from '../../campaign/sheet/decode.js';
import { FORMAT_VERSION, type FileKind } from '../../version.js';

/** Reads what `versioned` wrote. A file written by hand may leave the kind and version out. */
export function readVersioned(kind: FileKind, path: string, cure: string): Record<string, unknown> {
  let content: Record<string, unknown>;
  try {
    content = { ...(parseJson(decodeText(readFileSync(path)).text) as object) };
  } catch (error) {
    throw new UsageError(
      `${path} ${codeOf(error) === 'ENOENT' ? 'does not exist' : `cannot be read (${messageOf(error)})`}. ${cure}`,
    );
  }
  if ((content.format ?? `clutterfit-${kind}`) !== `clutterfit-${kind}`)
    throw new UsageError(`${path} is not a ${kind} file. ${cure}`);
  if (Number(content.format_version) > FORMAT_VERSION) {
    throw new UsageError(
      `${path} has format version ${Number(content.format_version)}, and this clutterfit reads up to ${FORMAT_VERSION}. Upgrade clutterfit.`,
    );
  }
  return content;
}
