import { basename } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test, vi } from 'vitest';
import { withPiecesJoined } from '../../pipeline/cli/commands/pieces.ts';
import { temporaryFolder } from '../support/files.js';
import { series } from '../support/pulse-files.js';
import { iwrf, tsArchive } from '../support/writers.js';

const { write } = temporaryFolder();
const [BEAMS, PULSES] = [30, 64];
const sector = series(BEAMS * PULSES, (i) => ({ azimuth: 20 + Math.floor(i / PULSES) }));
const later = (pulses, seconds) =>
  pulses.map((pulse) => ({
    ...pulse,
    counter: pulse.counter + 1250 * seconds,
    timeS: pulse.timeS + seconds,
  }));

/** The case that each file gets, as the position of that case's first file, and what is said. */
async function draft(...files) {
  const tasks = files.map((bytes, i) => {
    const path = write(bytes);
    return { file: basename(path), path, case: String(i), options: {} };
  });
  const stderr = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  const cases = (await withPiecesJoined(tasks)).map((task) => Number(task.case));
  const said = stderr.mock.calls.join('');
  stderr.mockRestore();
  return { cases, said };
}

test.each([
  ['within a beam', 700, iwrf],
  ['between beams', 12 * PULSES, tsArchive],
  ['and compressed', 700, (pulses) => gzipSync(iwrf(pulses))],
])('the pieces of a sector cut %s get one case, apart from a later sector', async (_, cut, writer) => {
  const files = [sector.slice(cut), sector.slice(0, cut), later(sector, 3600)].map((some) => writer(some));
  expect(await draft(...files)).toEqual({
    cases: [1, 1, 2],
    said: expect.stringMatching(/^note: The pieces of one sector share a case.*\n$/),
  });
});

test('files that may be pieces are named, and kept apart', async () => {
  const [first, second] = [sector.slice(0, 15 * PULSES), later(sector.slice(15 * PULSES), 60)];
  expect(await draft(iwrf(first), iwrf(second))).toEqual({
    cases: [0, 1],
    said: expect.stringContaining('may be pieces of one sector'),
  });
});

test('nothing is said of whole sectors, or of a file that cannot be read', async () => {
  const files = [iwrf(sector), iwrf(later(sector, 2)), iwrf([])];
  expect(await draft(...files)).toEqual({ cases: [0, 1, 2], said: '' });
});
