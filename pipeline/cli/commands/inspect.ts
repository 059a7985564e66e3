import { short } from '../../../src/text.js';
import { withColumnNames } from '../../campaign/field.js';
import { isoTime } from '../../campaign/time/zones.js';
import type { RecordingWind } from '../../campaign/wind-record.js';
import type { Command } from '../command.js';
import { EXIT } from '../exit-codes.js';
import { settingsOf } from '../../campaign/settings.js';
import { type ArgumentsOf } from '../flags.js';
import { say } from '../terminal.js';
import { JSON_OUTPUT, READING } from './common-flags.js';
import { campaignToRead, skippable, windOf, withRecording } from './each-recording.js';
import { inspectionOf, inspectionText } from './inspection.js';
import { WIND_FLAGS, windSourceOf } from './wind-flags.js';

const FLAGS = { ...JSON_OUTPUT, ...READING, ...WIND_FLAGS };
type InspectArguments = ArgumentsOf<typeof FLAGS>;

function windText({ windMph, windSource, spreadMph, timeMs, timeSource }: RecordingWind): string {
  const spread = spreadMph === undefined ? '' : ` ± ${short(spreadMph, 2)}`;
  const when = timeMs === undefined ? '' : `, at ${isoTime(timeMs)} by the ${timeSource}`;
  return `${short(windMph, 3)}${spread} mph from the ${windSource}${when}`;
}

async function inspect(args: InspectArguments & { input: string }): Promise<number> {
  const campaign = await campaignToRead(args, { winds: await windSourceOf(args) });
  const recordings = [];
  let troubled = Boolean(campaign.leftOut?.length);
  for (const task of campaign.tasks) {
    const { foliage, terrain, windMph } = campaign.cases.find(({ name }) => name === task.case) ?? {};
    const labels = campaign.single ? {} : { case: task.case, foliage, terrain };
    const wind = windOf(campaign, task);
    const found = await withRecording(task, settingsOf(args).centreDeg, (recording) =>
      inspectionOf(recording, task.options),
    ).catch((error: unknown) => ({ error: skippable(campaign, error) }));
    troubled ||= 'error' in found || found.damage.length > 0;
    recordings.push({
      file: task.file,
      continues_in: task.parts?.map(({ file }) => file),
      ...labels,
      wind_mph: windMph,
      wind: wind && withColumnNames(wind),
      ...found,
    });
    if (args.json) continue;
    say(
      campaign.single
        ? task.file
        : `${task.file} (case ${task.case}: ${foliage} foliage, ${terrain}, ${short(windMph)} mph)`,
    );
    say('error' in found ? `  unreadable  ${found.error}` : inspectionText(found));
    if (wind?.windMph !== undefined) say(`  wind        ${windText(wind)}`);
  }
  if (args.json) say(JSON.stringify(campaign.single ? recordings[0] : { recordings }, null, 2));
  return troubled ? EXIT.incomplete : EXIT.done;
}

export const inspectCommand: Command<InspectArguments, 'input'> = {
  usage: 'inspect <input>',
  summary: 'Show what a recording, or each one in a sheet, holds',
  examples: ['inspect scan.iwrf_ts', 'inspect campaign.csv --json'],
  flags: FLAGS,
  run: inspect,
};
