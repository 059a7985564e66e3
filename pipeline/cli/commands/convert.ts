import { basename, join } from 'node:path';
import { InputError } from '../../../src/errors.js';
import { writingArrowIq } from '../../../src/formats/arrow/write-iq.js';
import { count } from '../../../src/text.js';
import type { Campaign, Task } from '../../campaign/campaign.js';
import { EXIT } from '../exit-codes.js';
import { settingsOf } from '../../campaign/settings.js';
import { type ArgumentsOf } from '../flags.js';
import { csvText } from '../../campaign/sheet/csv-text.js';
import { stemOf } from '../../campaign/sheet/files.js';
import { isoTime } from '../../campaign/time/zones.js';
import { writeAtomically, writeInSteps } from '../../run/store/atomic.js';
import { dwellsInRegion, hasRegion } from '../../stages/region.js';
import { say, warn } from '../terminal.js';
import { campaignToRead, skippable, windOf, withRecording } from './each-recording.js';
import { checkNewFile } from './new-file.js';
import type { Command } from '../command.js';
import { FORCE, needed, outFlag, READING } from './common-flags.js';

/**
 * Gates outside a region still show the receiver noise, so a sheet's recordings keep their whole centre and the new
 * sheet keeps the region. A single recording has no sheet, and keeps only the region's beams. Returns false if the
 * recording was damaged.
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
    await recording.prepare?.(kept);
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

/** What the Arrow file does not hold of a recording stays in the sheet. */
function sheetRow(campaign: Campaign, task: Task, file: string): Record<string, string | number | undefined> {
  const conditions = campaign.cases.find(({ name }) => name === task.case);
  const wind = windOf(campaign, task);
  const { options } = task;
  return {
    file,
    case: task.case,
    foliage: conditions?.foliage,
    terrain: conditions?.terrain,
    wind_mph: conditions?.windMph,
    wind_spread_mph: conditions?.windSpreadMph,
    wind_distance_min: wind?.distanceMin,
    time: wind?.timeMs === undefined ? undefined : isoTime(wind.timeMs),
    range_min_km: options.rangeMinKm,
    range_max_km: options.rangeMaxKm,
    azimuth_min_deg: options.azimuthMinDeg,
    azimuth_max_deg: options.azimuthMaxDeg,
    noise_db: options.noiseDb,
    centre_azimuth_deg: options.centreAzimuthDeg,
  };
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
    checkNewFile(path, args.force, [
      campaign.input,
      ...tasks.flatMap((task) => [task, ...(task.parts ?? [])]).map(({ path }) => path),
    ]);

  const rows = [];
  let whole = !campaign.leftOut?.length;
  for (const [i, task] of tasks.entries()) {
    try {
      whole = (await convertOne(task, paths[i], settingsOf(args).centreDeg, single)) && whole;
      rows.push(sheetRow(campaign, task, basename(paths[i])));
    } catch (error) {
      warn('warning', skippable(campaign, error));
      whole = false;
    }
  }
  if (!rows.length) throw new InputError('No recording could be converted.');
  if (!single) {
    writeAtomically(sheet, csvText(rows));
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
