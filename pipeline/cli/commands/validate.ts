import { UsageError } from '../../../src/errors.js';
import { tableFaults } from '../../../src/model/table-faults.js';
import { PUBLISHED } from '../../../src/model/published.js';
import { compare } from '../../../src/statistics/comparison.js';
import { finding } from '../../stages/report/finding.js';
import { EXIT } from '../exit-codes.js';
import { withColumnNames } from '../../campaign/field.js';
import { valueFlags, type Arguments } from '../flags.js';
import { regress } from '../../stages/regress.js';
import { PUBLISHED_NAME } from '../../stages/report/prose.js';
import { printComparison, printFinding, printWarnings } from '../summary.js';
import { readConstants, referenceOf } from '../../run/store/constants-file.js';
import { readResults } from '../../run/store/results.js';
import { say } from '../terminal.js';
import type { Command } from '../command.js';
import { JSON_OUTPUT } from './common-flags.js';

export function validate(args: Arguments): number {
  const { folder, against, json } = args as { folder: string; against?: string; json?: boolean };
  const results = readResults(folder);
  if (results.single)
    throw new UsageError(
      `${folder} holds one recording, which gives no constants. Run a campaign sheet with cases at several winds.`,
    );
  const other = against === undefined ? undefined : readConstants(against);
  const reference = other ? referenceOf(other) : { constants: PUBLISHED };
  const comparisons = compare(
    regress(results.cases, results.settings).regressions,
    reference,
    results.settings,
  );
  const found = finding(
    comparisons,
    other ? `${against}${other.simulated ? ' (simulated)' : ''}` : PUBLISHED_NAME,
  );
  const faults = tableFaults(reference.constants);

  printWarnings(results);
  if (json) {
    say(
      JSON.stringify(
        {
          ...found,
          simulated: results.simulated,
          reference_faults: faults,
          comparisons: comparisons.map(withColumnNames),
        },
        null,
        2,
      ),
    );
  } else {
    printComparison(comparisons, other ? 'Reference' : 'Published');
    if (faults.length)
      say(
        `\nThe ${other ? 'reference' : 'published'} table has faults inside its own range of winds:\n${faults.join('\n')}`,
      );
    printFinding(found, results.simulated);
  }
  return found.outcome === 'differs' ? EXIT.differs : EXIT.done;
}

export const validateCommand: Command<Arguments> = {
  usage: 'validate <folder>',
  summary: "Compare a result's constants with the paper's, or another campaign's",
  examples: ['validate results', 'validate results --against spring/constants.json'],
  flags: {
    ...valueFlags({ against: { meaning: 'a constants.json (default: the published table)' } }),
    ...JSON_OUTPUT,
  },
  run: validate,
};
