import { join } from 'node:path';
import { EXIT } from '../exit-codes.js';
import type { Arguments } from '../flags.js';
import { analyse } from '../../stages/regress.js';
import { writeReport } from '../../stages/report/write.js';
import { lockFolder } from '../../run/store/folder.js';
import { Outputs } from '../../run/store/outputs.js';
import { readResults } from '../../run/store/results.js';
import { say } from '../terminal.js';
import type { Command } from '../command.js';

export async function report(args: Arguments): Promise<number> {
  const folder = args.folder as string;
  // Read once before locking too, so that a wrong folder is refused without being written to.
  readResults(folder);
  await lockFolder(folder);
  const results = readResults(folder);
  const outputs = new Outputs(folder);
  writeReport(outputs, results, results.single ? undefined : analyse(results.cases, results.settings));
  outputs.publish(['gates.arrow', 'results.json', 'run.json']);
  say(`Wrote ${join(folder, 'report.html')}`);
  return EXIT.done;
}

export const reportCommand: Command<Arguments> = {
  usage: 'report <folder>',
  summary: 'Rebuild the report, tables and figures without the I/Q',
  examples: ['report results'],
  flags: {},
  run: report,
};
