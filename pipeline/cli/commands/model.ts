import { clutterModel } from '../../../src/api.js';
import { UsageError } from '../../../src/errors.js';
import { PUBLISHED } from '../../../src/model/published.js';
import { short } from '../../../src/text.js';
import { EXIT } from '../exit-codes.js';
import { switchFlag, valueFlags, type ArgumentsOf } from '../flags.js';
import { QUANTITIES } from '../../stages/report/tables/quantities.js';
import { readConstants } from '../../run/store/constants-file.js';
import { columns, say, warn } from '../terminal.js';
import type { Command } from '../command.js';
import { CONDITIONS, CONSTANTS, JSON_OUTPUT, needed, RADAR } from './common-flags.js';
import { FILTER_FLAGS, modelFilterOutput } from './model-filters.js';

const FLAGS = {
  ...needed(valueFlags(CONDITIONS)),
  ...CONSTANTS,
  ...RADAR,
  ...FILTER_FLAGS,
  ...JSON_OUTPUT,
  csv: switchFlag('print the table of filters alone, as CSV'),
};
type ModelArguments = ArgumentsOf<typeof FLAGS>;

function model(args: ModelArguments): number {
  if (args.json && args.csv) throw new UsageError('Give --json or --csv, not both.');
  const file = args.constants === undefined ? undefined : readConstants(args.constants);
  const options = { ...args, constants: file };
  const spectrum = clutterModel(options);
  const { f, b, a, dn, c, P0, v0, S, R, d, widthMps, acWidthMps, warnings } = spectrum;
  const filters = modelFilterOutput(spectrum, args);
  const values = { f, b, a, d_n: dn, c, P0, v0, S, R, d, width_mps: widthMps, ac_width_mps: acWidthMps };
  const source = `${file ? args.constants : PUBLISHED.source}${file?.simulated ? ' (simulated)' : ''}`;
  const { foliage, terrain, windMph } = options;
  for (const warning of warnings) warn('warning', warning);
  if (args.csv) {
    say(filters.csv.trimEnd());
  } else if (args.json) {
    say(
      JSON.stringify(
        { foliage, terrain, wind_mph: windMph, source, ...values, warnings, ...filters.json },
        null,
        2,
      ),
    );
  } else {
    say(`${foliage} foliage, ${terrain}, ${windMph} mph, from ${source}\n`);
    const quantities = new Map(Object.entries(QUANTITIES));
    const rows = Object.entries(values).map(([name, value]) => {
      const { unit = '', meaning = '' } = quantities.get(name) ?? {};
      return [name, short(value, 6), unit, meaning];
    });
    say(
      `${columns([['Name', 'Value', 'Unit', 'Meaning'], ...rows])}\n\nR, d and width_mps depend on our reading of d_n.\n\n${filters.text}`,
    );
  }
  return EXIT.done;
}

export const modelCommand: Command<ModelArguments> = {
  usage: 'model',
  summary: "Print the model's parameters, the clutter width, and what filters leave",
  examples: [
    'model --foliage full --terrain urban --wind-mph 10',
    'model --foliage full --terrain urban --wind-mph 17 --filter-pulses 32 --rotation-deg-per-s 18 --csv',
  ],
  flags: FLAGS,
  run: model,
};
