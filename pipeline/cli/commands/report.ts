import { join } from 'node:path';
import { EXIT } from '../exit-codes.js';
import { analyse } from '../../stages/judge.js';
import { writeReport } from '../../stages/report/write.js';
import { lockFolder } from '../../run/store/folder.js';
import { Outputs } from '../../run/store/outputs.js';
import { readResults } from '../../run/store/results.js';
import { say } from '../terminal.js';
import type { Command } from '../command.js';

async function report({ folder }: { folder: string }): Promise<number> {
  // Read once before locking too, so that a wrong folder is refused without being written to.
  readResults(folder);
  await lockFolder(folder);
  const results = readResults(folder);
  const outputs = new Outputs(folder);
  writeReport(outputs, results, analyse(results));
  outputs.publish(['gates.arrow', 'results.json', 'run.json']);
  say(`Wrote ${join(folder, 'report.html')}`);
  return EXIT.done;
}

export const reportCommand: Command<Record<never, never>, 'folder'> = {
  usage: 'report <folder>',
  summary: 'Rebuild the report, tables and figures without the I/Q',
  examples: ['report results'],
  flags: {},
  run: report,
};
