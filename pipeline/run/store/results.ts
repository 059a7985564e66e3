import { join } from 'node:path';
import { UsageError } from '../../../src/errors.js';
import type { Results } from '../../stages/results.js';
import { readVersioned } from './json.js';

/** Format 1 always tied the knee to the floor and made no repairs. It has no notches, shapes or radar health. */
function fromFormat1(results: Results): Results {
  return {
    ...results,
    settings: { ...results.settings, repair: 'no' },
    cases: results.cases.map((each) => ({
      ...each,
      median: each.median && { ...each.median, knee: 'tied' },
    })),
  };
}

export function readResults(folder: string): Results {
  const path = join(folder, 'results.json');
  const cure = 'Give a folder that "clutterfit run" wrote.';
  const content = readVersioned('results', path, cure);
  if (!content.format || !content.settings || ![content.cases, content.inputs].every(Array.isArray))
    throw new UsageError(`${path} is not whole. ${cure}`);
  const results = content as unknown as Results;
  return content.format_version === 1 ? fromFormat1(results) : results;
}
