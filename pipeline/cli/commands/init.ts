import { statSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { glob } from 'tinyglobby';
import { UsageError } from '../../../src/errors.js';
import { isBare, mayBeRecording } from '../../../src/formats/open.js';
import { count, list } from '../../../src/text.js';
import { EXIT } from '../exit-codes.js';
import type { Arguments } from '../flags.js';
import { csvText } from '../../campaign/sheet/csv-text.js';
import { stemOf, withoutSigmfData } from '../../campaign/sheet/files.js';
import { writeAtomically } from '../../run/store/atomic.js';
import { say, warn } from '../terminal.js';
import { checkNewFile } from './new-file.js';
import type { Command } from '../command.js';
import { FORCE, outFlag } from './common-flags.js';

/** It reads only each file's first bytes, so that it is quick on terabytes. */
export async function init(args: Arguments): Promise<number> {
  const {
    folder,
    out = join(folder, 'campaign.csv'),
    force,
  } = args as { folder: string; out?: string; force?: boolean };
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory())
    throw new UsageError(`${folder} is not a folder. Name the one that holds the recordings.`);
  const found = await glob('**', { cwd: resolve(folder), absolute: true, ignore: ['**/gates.arrow'] });
  const paths = withoutSigmfData(
    found.map((path) => resolve(path)).filter((path) => path !== resolve(out)),
  ).sort(new Intl.Collator('en', { numeric: true }).compare);
  const recordings = new Set(paths.filter(mayBeRecording));
  if (!recordings.size)
    throw new UsageError(
      `${folder} holds no recording in a known format. "clutterfit inspect FILE" says what is wrong with one.`,
    );
  checkNewFile(out, force, [...recordings]);

  const from = (base: string, path: string): string => relative(base, path).replaceAll('\\', '/');
  const rows = [...recordings].map((path) => ({
    file: from(dirname(out), path),
    case: stemOf(from(folder, path)),
  }));
  // The mark makes Excel read it as UTF-8.
  const mark = rows.some((row) => /\P{ASCII}/u.test(row.file)) ? '\ufeff' : '';
  writeAtomically(
    out,
    mark +
      csvText(rows, [
        'file',
        'case',
        'foliage',
        'terrain',
        'wind_mph',
        'prt_ms',
        'wavelength_cm',
        'range_min_km',
        'range_max_km',
      ]),
  );

  const others = paths.filter((path) => !recordings.has(path));
  if (others.length)
    warn(
      'note',
      `Not recordings, so left out: ${list(
        others.map((path) => from(folder, path)),
        5,
      )}.`,
    );
  const bare = [...recordings].filter(isBare).length;
  say(`Wrote ${out} with ${count(rows.length, 'recording')}.`);
  say('Fill in foliage, terrain and wind_mph, and give recordings that belong together the same case.');
  if (bare)
    say(`Fill in prt_ms and wavelength_cm for the ${count(bare, '.npy file')}, which cannot hold them.`);
  say('Then check it with "clutterfit inspect", and process it with "clutterfit run".');
  return EXIT.done;
}

export const initCommand: Command<Arguments> = {
  usage: 'init <folder>',
  summary: 'Draft a campaign sheet from a folder of recordings',
  examples: ['init recordings'],
  flags: { ...outFlag('the sheet to write (default: campaign.csv in that folder)'), ...FORCE },
  run: init,
};
