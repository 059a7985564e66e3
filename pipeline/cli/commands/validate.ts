import { UsageError } from '../../../src/errors.js';
import { PUBLISHED } from '../../../src/model/published.js';
import { tableFaults } from '../../../src/model/table-faults.js';
import type { Comparison } from '../../../src/regression/comparison.js';
import type { Tolerances } from '../../../src/regression/sizes.js';
import { withColumnNames, given } from '../../campaign/field.js';
import { SETTING_FIELDS } from '../../campaign/settings.js';
import { readConstants, referenceOf } from '../../run/store/constants-file.js';
import { readResults } from '../../run/store/results.js';
import { analyse, type Analysis } from '../../stages/judge.js';
import { findingOf, misfitNames, PUBLISHED_NAME, type Finding } from '../../stages/report/prose/finding.js';
import { sizesJson } from '../../stages/report/tables/size-tables.js';
import { notesOn } from '../../stages/report/prose/remarks.js';
import type { Command } from '../command.js';
import { EXIT } from '../exit-codes.js';
import { switchFlag, valueFlags, type ArgumentsOf } from '../flags.js';
import { printComparison, printFinding, printSizes, printWarnings } from '../summary.js';
import { say } from '../terminal.js';
import { JSON_OUTPUT, numeric } from './common-flags.js';

const TOLERANCES = {
  widthTolerancePercent: numeric(SETTING_FIELDS.widthTolerancePercent),
  dnToleranceDb: numeric(SETTING_FIELDS.dnToleranceDb),
};

const FLAGS = {
  ...valueFlags({ against: { meaning: 'a constants.json (default: the published table)' } }),
  clutterOnly: switchFlag("judge the clutter's constants alone, and not the radar's (c0 and q0)"),
  bySize: switchFlag(
    'let the width and the DC ratio decide the exit code, and not the test of each constant',
  ),
  ...valueFlags(TOLERANCES, {}, "Tolerances (default: the run's own):"),
  ...JSON_OUTPUT,
};
type ValidateArguments = ArgumentsOf<typeof FLAGS>;

function jsonRow(row: Comparison): object {
  return withColumnNames({ ...row, remarks: undefined, notes: notesOn(row) });
}

function jsonOf(analysis: Analysis, { headline, details, tally }: Finding): object {
  const { verdict, cases, sizes, predictions, claim } = analysis;
  return {
    ...withColumnNames(verdict),
    misfits: misfitNames(cases),
    headline,
    details: [...details, ...tally],
    sizes: sizesJson(sizes),
    predictions: predictions.map(withColumnNames),
    claim: claim && withColumnNames(claim),
    comparisons: analysis.comparisons.map(jsonRow),
  };
}

function validate(args: ValidateArguments & { folder: string }): number {
  const { folder, against, clutterOnly, bySize, json } = args;
  const stored = readResults(folder);
  const { single, simulated } = stored;
  if (single && !bySize)
    throw new UsageError(
      `${folder} holds one recording, which gives no constants. Run a campaign sheet with cases at several winds, or compare its width and DC ratio with --by-size.`,
    );
  const tolerances = given<Tolerances>(args, TOLERANCES);
  const results = { ...stored, settings: { ...stored.settings, ...tolerances } };
  const other = against === undefined ? undefined : readConstants(against);
  const reference = other ? referenceOf(other) : { constants: PUBLISHED };
  const analysis = analyse(results, { reference, clutterOnly });
  const referenceName = other ? `${against}${other.simulated ? ' (simulated)' : ''}` : PUBLISHED_NAME;
  const found = findingOf(analysis, single, referenceName);
  const faults = tableFaults(reference.constants);
  const { outcome } = bySize ? analysis.sizes : analysis.verdict;

  printWarnings(results, analysis);
  if (json) {
    say(JSON.stringify({ ...jsonOf(analysis, found), simulated, reference_faults: faults }, null, 2));
  } else {
    if (!single) printComparison(analysis.comparisons, other ? 'Reference' : 'Published');
    if (faults.length)
      say(
        `\nThe ${other ? 'reference' : 'published'} table has faults inside its own range of winds:\n${faults.join('\n')}`,
      );
    printSizes(analysis);
    printFinding(found, simulated);
    if (!bySize && (outcome === 'differs') !== (analysis.sizes.outcome === 'differs'))
      say('The exit code follows the tests of the constants. With --by-size it follows the sizes.');
  }
  return outcome === 'differs' ? EXIT.differs : EXIT.done;
}

export const validateCommand: Command<ValidateArguments, 'folder'> = {
  usage: 'validate <folder>',
  summary: "Compare a result's clutter with the paper's, or another campaign's",
  examples: [
    'validate results --by-size',
    'validate results --clutter-only',
    'validate results --against spring/constants.json',
  ],
  flags: FLAGS,
  run: validate,
};
