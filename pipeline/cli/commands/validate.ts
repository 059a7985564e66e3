import { UsageError } from '../../../src/errors.js';
import { PUBLISHED } from '../../../src/model/published.js';
import { tableFaults } from '../../../src/model/table-faults.js';
import { compare, type Comparison } from '../../../src/regression/comparison.js';
import { withColumnNames } from '../../campaign/field.js';
import { readConstants, referenceOf } from '../../run/store/constants-file.js';
import { readResults } from '../../run/store/results.js';
import { regress } from '../../stages/regress.js';
import { finding } from '../../stages/report/prose/finding.js';
import { PUBLISHED_NAME } from '../../stages/report/prose/prose.js';
import { notesOn } from '../../stages/report/prose/remarks.js';
import type { Command } from '../command.js';
import { EXIT } from '../exit-codes.js';
import { switchFlag, valueFlags, type ArgumentsOf } from '../flags.js';
import { printComparison, printFinding, printWarnings } from '../summary.js';
import { say } from '../terminal.js';
import { JSON_OUTPUT } from './common-flags.js';

const FLAGS = {
  ...valueFlags({ against: { meaning: 'a constants.json (default: the published table)' } }),
  clutterOnly: switchFlag("judge the clutter's constants alone, and not the radar's (c0 and q0)"),
  ...JSON_OUTPUT,
};
type ValidateArguments = ArgumentsOf<typeof FLAGS>;

function jsonRow(row: Comparison): object {
  return withColumnNames({ ...row, remarks: undefined, notes: notesOn(row) });
}

function validate({ folder, against, clutterOnly, json }: ValidateArguments & { folder: string }): number {
  const results = readResults(folder);
  const { cases, settings, simulated } = results;
  if (results.single)
    throw new UsageError(
      `${folder} holds one recording, which gives no constants. Run a campaign sheet with cases at several winds.`,
    );
  const other = against === undefined ? undefined : readConstants(against);
  const reference = other ? referenceOf(other) : { constants: PUBLISHED };
  const comparisons = compare(regress(cases, settings).regressions, reference, { ...settings, clutterOnly });
  const referenceName = other ? `${against}${other.simulated ? ' (simulated)' : ''}` : PUBLISHED_NAME;
  const found = finding(comparisons, referenceName, cases);
  const faults = tableFaults(reference.constants);

  printWarnings(results);
  if (json) {
    const content = { ...found, simulated, reference_faults: faults, comparisons: comparisons.map(jsonRow) };
    say(JSON.stringify(content, null, 2));
  } else {
    printComparison(comparisons, other ? 'Reference' : 'Published');
    if (faults.length)
      say(
        `\nThe ${other ? 'reference' : 'published'} table has faults inside its own range of winds:\n${faults.join('\n')}`,
      );
    printFinding(found, simulated);
  }
  return found.outcome === 'differs' ? EXIT.differs : EXIT.done;
}

export const validateCommand: Command<ValidateArguments, 'folder'> = {
  usage: 'validate <folder>',
  summary: "Compare a result's constants with the paper's, or another campaign's",
  examples: ['validate results --clutter-only', 'validate results --against spring/constants.json'],
  flags: FLAGS,
  run: validate,
};
