import { join } from 'node:path';
import { UsageError } from '../../../src/errors.js';
import type { Results } from '../../stages/results.js';
import { readVersioned } from './json.js';

export function readResults(folder: string): Results {
  const path = join(folder, 'results.json');
  const cure = 'Give a folder that "clutterfit run" wrote.';
  const content = readVersioned('results', path, cure);
  if (!content.format || !content.settings || ![content.cases, content.inputs].every(Array.isArray))
    throw new UsageError(`${path} is not whole. ${cure}`);
  return content as unknown as Results;
}
