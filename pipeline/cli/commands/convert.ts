import { basename, join } from 'node:path';
import { InputError } from '../../../src/errors.js';
import { writingArrowIq } from '../../../src/formats/write-iq.js';
import { count } from '../../../src/text.js';
import type { Task } from '../../campaign/campaign.js';
import { EXIT } from '../exit-codes.js';
import { withColumnNames } from '../../campaign/field.js';
import { settingsOf, type ArgumentsOf } from '../flags.js';
import { csvText } from '../../campaign/sheet/csv-text.js';
import { stemOf } from '../../campaign/sheet/files.js';
import { writeAtomically, writeInSteps } from '../../run/store/atomic.js';
import { dwellsInRegion, hasRegion } from '../../stages/region.js';
import { say, warn } from '../terminal.js';
import { campaignToRead, skippable, withRecording } from './each-recording.js';
import { checkNewFile } from './new-file.js';
import type { Command } from '../command.js';
import { FORCE, needed, outFlag, READING } from './common-flags.js';

/**
 * Gates outside a region still show the receiver noise, so a sheet's recordings keep their whole centre and the new
 * sheet keeps the region. A single recording has no sheet, and keeps only the region's beams. Returns whether all was whole.
 */
function convertOne(task: Task, path: string, centreDeg: number, single: boolean): Promise<boolean> {
  return withRecording(task, centreDeg, async (recording) => {
    if (!recording.used.length)
      throw new InputError(`No whole dwell is left in its centre. ${recording.damage.join(' ')}`);
    const { options } = task;
    const inRegion = hasRegion(options)
      ? [...dwellsInRegion(recording.used, options).keys()]
      : recording.used;
    const kept = single ? inRegion : recording.used;
    await writeInSteps(path, (temporary) => writingArrowIq(temporary, recording, kept));
    if (single && (options.rangeMinKm ?? options.rangeMaxKm) !== undefined)
      warn(
        'note',
        'Every gate was kept, to show the receiver noise. Give the range window again when you run it.',
      );
    for (const note of recording.notes) warn('note', `${task.file}: ${note}`);
    for (const damage of recording.damage) warn('warning', `${task.file}: ${damage}`);
    say(`Wrote ${count(kept.length, recording.simulated ? 'simulated beam' : 'beam')} to ${path}`);
    return !recording.damage.length;
  });
}

const FLAGS = { ...needed(outFlag('the file to write, or for a sheet the folder')), ...FORCE, ...READING };
type ConvertArguments = ArgumentsOf<typeof FLAGS>;

async function convert(args: ConvertArguments & { input: string }): Promise<number> {
  const campaign = await campaignToRead(args);
  const { tasks, single } = campaign;
  const { out } = args;
  const sheet = join(out, 'campaign.csv');
  const paths = tasks.map((task, i) =>
    single ? out : join(out, `${i + 1}-${stemOf(basename(task.file))}.arrow`),
  );
  for (const path of single ? paths : [sheet, ...paths])
    checkNewFile(path, args.force, [campaign.input, ...tasks.map((task) => task.path)]);

  const rows = [];
  let whole = true;
  for (const [i, task] of tasks.entries()) {
    try {
      whole = (await convertOne(task, paths[i], settingsOf(args).centreDeg, single)) && whole;
      const { foliage, terrain, windMph } = campaign.cases.find(({ name }) => name === task.case) ?? {};
      const { rangeMinKm, rangeMaxKm, azimuthMinDeg, azimuthMaxDeg, noiseDb, centreAzimuthDeg } =
        task.options;
      rows.push(
        withColumnNames({
          file: basename(paths[i]),
          case: task.case,
          foliage,
          terrain,
          windMph,
          rangeMinKm,
          rangeMaxKm,
          azimuthMinDeg,
          azimuthMaxDeg,
          noiseDb,
          centreAzimuthDeg,
        }),
      );
    } catch (error) {
      warn('warning', skippable(campaign, error));
      whole = false;
    }
  }
  if (!rows.length) throw new InputError('No recording could be converted.');
  if (!single) {
    writeAtomically(sheet, csvText(rows as Record<string, string | number>[]));
    say(`Wrote ${sheet}`);
  }
  return whole ? EXIT.done : EXIT.incomplete;
}

export const convertCommand: Command<ConvertArguments, 'input'> = {
  usage: 'convert <input>',
  summary: 'Save just the centre beams as Arrow',
  examples: ['convert scan.iwrf_ts --out scan.arrow', 'convert campaign.csv --out centre'],
  flags: FLAGS,
  run: convert,
};
