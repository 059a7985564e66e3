import { clutterModel } from '../../../src/api.js';
import { PUBLISHED } from '../../../src/model/published.js';
import { short } from '../../../src/text.js';
import { EXIT } from '../exit-codes.js';
import { valueFlags, type ArgumentsOf } from '../flags.js';
import { QUANTITIES } from '../../stages/report/tables/quantities.js';
import { readConstants } from '../../run/store/constants-file.js';
import { columns, say, warn } from '../terminal.js';
import type { Command } from '../command.js';
import { CONDITIONS, CONSTANTS, JSON_OUTPUT, needed, RADAR } from './common-flags.js';

const FLAGS = { ...needed(valueFlags(CONDITIONS)), ...CONSTANTS, ...RADAR, ...JSON_OUTPUT };
type ModelArguments = ArgumentsOf<typeof FLAGS>;

function model(args: ModelArguments): number {
  const file = args.constants === undefined ? undefined : readConstants(args.constants);
  const options = { ...args, constants: file };
  const { f, b, a, dn, c, P0, v0, S, R, d, widthMps, acWidthMps, warnings } = clutterModel(options);
  const values = { f, b, a, d_n: dn, c, P0, v0, S, R, d, width_mps: widthMps, ac_width_mps: acWidthMps };
  const source = `${file ? args.constants : PUBLISHED.source}${file?.simulated ? ' (simulated)' : ''}`;
  const { foliage, terrain, windMph } = options;
  for (const warning of warnings) warn('warning', warning);
  if (args.json) {
    say(JSON.stringify({ foliage, terrain, wind_mph: windMph, source, ...values, warnings }, null, 2));
  } else {
    say(`${foliage} foliage, ${terrain}, ${windMph} mph, from ${source}\n`);
    const quantities = new Map(Object.entries(QUANTITIES));
    const rows = Object.entries(values).map(([name, value]) => {
      const { unit = '', meaning = '' } = quantities.get(name) ?? {};
      return [name, short(value, 6), unit, meaning];
    });
    say(
      `${columns([['Name', 'Value', 'Unit', 'Meaning'], ...rows])}\n\nR, d and width_mps depend on our reading of d_n.`,
    );
  }
  return EXIT.done;
}

export const modelCommand: Command<ModelArguments> = {
  usage: 'model',
  summary: "Print the model's parameters and the clutter width",
  examples: ['model --foliage full --terrain urban --wind-mph 10'],
  flags: FLAGS,
  run: model,
};
