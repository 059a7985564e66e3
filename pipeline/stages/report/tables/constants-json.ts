import { basename } from 'node:path';
import type { Regression } from '../../../../src/regression/regression-result.js';
import { RELATIONS } from '../../../../src/regression/relations.js';
import { count, list } from '../../../../src/text.js';
import type { Analysis } from '../../judge.js';
import type { Results } from '../../results.js';
import { remarkText, shownName } from '../prose/remarks.js';

/** What whoever uses a regression's constants as a model must be told. q0 has no part in the model's spectrum. */
function warningsOn({ relation, label, remarks, cases }: Regression): string[] {
  if (relation === 'q0') return [];
  const { constants, describes } = RELATIONS[relation];
  const title = `${list(constants.map(shownName))}${label && ` (${label})`}`;
  const misfits = cases.filter(({ modelFits }) => modelFits === false).length;
  return [
    ...(misfits && relation === 'f'
      ? [`${title}: Eq 3 misses the spectra of ${count(misfits, 'case')} by more than its tolerance.`]
      : []),
    ...new Set(
      remarks.flatMap((remark) => {
        if (remark.kind === 'restsOn') return `${title}: ${remarkText(remark, describes === 'radar')}`;
        if (remark.kind === 'noKnee')
          return 'No case of the campaign showed its knee. P0, v0 and S only complete the curve, and are not results.';
        if (remark.kind === 'unbounded')
          return `${title}: The campaign does not bound them all, so d_n is only interpolated between its cases.`;
        return [];
      }),
    ),
  ];
}

/** The constant table as a model, with the cases from which its uncertainty can be rebuilt. */
export function constantsContent(
  { input, simulated, settings }: Results,
  { constants, regressions, points }: Analysis,
): object {
  const warningsFor = (by?: 'foliage' | 'terrain', label = ''): object => {
    const warnings = regressions
      .filter((each) => RELATIONS[each.relation].by === by && each.label === label)
      .flatMap(warningsOn);
    return warnings.length ? { warnings } : {};
  };
  const groups = (by: 'foliage' | 'terrain'): object =>
    Object.fromEntries(
      Object.entries<object>(constants[by]).map(([label, group]) => [
        label,
        { ...group, ...warningsFor(by, label) },
      ]),
    );
  return {
    source: basename(input),
    simulated,
    ...constants,
    foliage: groups('foliage'),
    terrain: groups('terrain'),
    ...warningsFor(),
    evidence: { method: settings.method, q0Db: settings.q0Db, seed: settings.seed, cases: points },
  };
}
