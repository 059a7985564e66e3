import { join } from 'node:path';
import { EXIT } from '../exit-codes.js';
import type { Arguments } from '../flags.js';
import { analyse } from '../regress.js';
import { writeReport } from '../report/write.js';
import { lockFolder } from '../store/folder.js';
import { Outputs } from '../store/outputs.js';
import { readResults } from '../store/results.js';
import { say } from '../terminal.js';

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
