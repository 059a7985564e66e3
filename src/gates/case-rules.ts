import type { FitOptions } from '../fitting/options.js';
import { GATE_FAULTS } from '../spectrum/beam.js';
import { commonest, median, quantile } from '../statistics/descriptive.js';
import { count } from '../text.js';
import { hasRoundedTops, heightsDb, isFiltered, medianDbPerBin } from './case-signs.js';
import { reasonNamed, REASONS, type CaseReason } from './reasons.js';
import { rowsBecause, rowsWith, setReason, valuesAt, type GateTable } from './table.js';

// The rules that need a whole case to decide which gates count. docs/method.md gives every threshold.

/** Rows of a case's table, each list in rising order. */
export interface Choice {
  /** The gates that enter the median. */
  usable: number[];
  /** Those of them that stand highest over their floor, and so show the most of the tail. */
  deepest: number[];
  /** Those that give c: the gates whose floor is phase noise, or failing those the deepest. */
  forFloor: number[];
  floorIsNoise: boolean;
  /** Why no gate is left, if the case is withheld. */
  withheld?: string;
}

/** The deepest gates lie within this of the case's ninth decile of height. It is four times one gate's error. */
const DEEPEST_SPAN_DB = 10;
/** A gate shows the knee if that stands this far over its floor. */
const KNEE_CLEARANCE_DB = 8;
/** c needs this many gates whose floor is phase noise, or a tenth of a smaller case. */
const MIN_FLOOR_GATES = 5;
/**
 * If the median gate clears --min-ac-db by less than this, many others failed it, and those that passed are not
 * typical.
 */
const MIN_MARGIN_DB = 3;
const NEAR_RESOLUTION = { dbPerBin: 4, unresolvedShare: 0.15 };
const MAX_FAULTY_PER_USABLE = 3;

/** Where receiver noise is the floor, only the stronger gates show the knee. The others would bias S and P0. */
function chooseByFloor(table: GateTable, passed: number[], { q0Db }: FitOptions): Choice {
  const isNoise = (row: number): boolean => table.floorIsNoise[row] === 1;
  const from = (leastDb: number): number[] =>
    passed.filter((row) => !isNoise(row) || table.peakDb[row] - table.floorDb[row] >= leastDb);
  const deepDb = quantile(heightsDb(table, passed), 0.9) - DEEPEST_SPAN_DB;
  const deepest = from(deepDb);
  const ownFloor = from(Infinity);
  const floorIsNoise = ownFloor.length < Math.min(MIN_FLOOR_GATES, passed.length / 10);
  const forFloor = floorIsNoise ? deepest : ownFloor;
  // A knee that is tied to the floor is wrong wherever that floor is the receiver's.
  if (q0Db !== null) return { usable: forFloor, deepest: forFloor, forFloor, floorIsNoise };
  const kneeDb = KNEE_CLEARANCE_DB - median(valuesAt(table.P0, deepest));
  return { usable: from(Math.min(kneeDb, deepDb)), deepest, forFloor, floorIsNoise };
}

export type Grounds = [what: string, cure: string];

interface WithholdingRule {
  name: CaseReason;
  /** What is wrong and its cure, if the gates that passed would mislead. */
  finds(table: GateTable, choice: Choice, options: FitOptions): Grounds | false;
}

/** A faint gate is rejected for want of strength, and says nothing of the strong ones. */
function asStrongAs(table: GateTable, usable: readonly number[], rejected: readonly number[]): number[] {
  const strengthDb = (row: number): number => table.powerDb[row] - table.floorDb[row];
  const faintDb = quantile(usable.map(strengthDb), 0.05);
  return rejected.filter((row) => strengthDb(row) >= faintDb);
}

/** Clipping spoils only the strongest gates and leaves the others sound, so it has a rule of its own. */
const CREEPING_FAULTS = GATE_FAULTS.filter((fault) => fault !== 'clipped');

/** The first rule that finds something withholds the case. */
const WITHHOLDING_RULES: readonly WithholdingRule[] = [
  {
    name: 'case_fault',
    finds(table, { usable }) {
      const spoilt = rowsBecause(table, ...CREEPING_FAULTS);
      const fault = commonest(spoilt.map((row) => REASONS[table.reason[row]].name));
      return (
        spoilt.length > MAX_FAULTY_PER_USABLE * usable.length && [
          `Most gates were rejected for ${fault?.replace('_', ' ')}`,
          'See "Radar health" in the report.',
        ]
      );
    },
  },
  {
    name: 'case_clipped',
    finds: (table, { floorIsNoise, deepest }) =>
      floorIsNoise &&
      rowsBecause(table, 'clipped').length > deepest.length && [
        'Most strong gates are clipped, and the rest are too weak to show the floor',
        "Lower the receiver's gain.",
      ],
  },
  {
    name: 'case_contaminated',
    // Rain shows in the strong gates, and hides under the noise of the weak ones, which then pass with it.
    finds: (table, { usable, floorIsNoise }) =>
      floorIsNoise &&
      rowsWith(table, 'contaminated').length > MAX_FAULTY_PER_USABLE * usable.length && [
        'Most gates are contaminated, and only weak ones, whose noise may hide the same, are not',
        'See the rejected examples.',
      ],
  },
  {
    name: 'case_filtered',
    finds: (table, { usable }) =>
      isFiltered(table, usable) && [
        'The spectra have a hole at zero velocity, as a DC blocker or a clutter filter leaves',
        'Record the I/Q before any such filter.',
      ],
  },
  {
    name: 'case_too_narrow',
    // Near the limit of resolution, the gates that pass are those whose fit came out too wide.
    finds: (table, { usable }) =>
      medianDbPerBin(table, usable) > NEAR_RESOLUTION.dbPerBin &&
      asStrongAs(table, usable, rowsWith(table, 'unresolved')).length >
        NEAR_RESOLUTION.unresolvedShare * usable.length && [
        'The spectra are too narrow for this dwell',
        'Record longer dwells.',
      ],
  },
  {
    name: 'case_rounded',
    finds: (table, { usable }) =>
      hasRoundedTops(table, usable) && [
        'Most spectra have a rounded top and no DC line, as rain or a rotating antenna gives',
        'Check the weather, and that the antenna stood still.',
      ],
  },
  {
    name: 'case_too_weak',
    finds: (table, { deepest }, { minAcDb }) =>
      median(heightsDb(table, deepest)) < minAcDb + MIN_MARGIN_DB && [
        `The AC peak stands barely ${minAcDb} dB over the floor, so gates pass by luck`,
        'A lower --min-ac-db gives a rough result.',
      ],
  },
];

function reject(table: GateTable, rows: readonly number[], name: CaseReason): void {
  const reason = reasonNamed(name);
  for (const row of rows) setReason(table, row, reason);
}

/** Turns away all of a case's usable gates, and returns the note that says why. */
export function withhold(
  table: GateTable,
  usable: readonly number[],
  name: CaseReason,
  [what, cure]: Grounds,
): string {
  reject(table, usable, name);
  return `${what}: the ${count(usable.length, 'gate')} that passed would bias the result, so none is used. ${cure}`;
}

/** Decides the statuses of one case's gates, in place. */
export function chooseGates(table: GateTable, options: FitOptions): Choice {
  const none = { usable: [], deepest: [], forFloor: [], floorIsNoise: false };
  const passed = rowsWith(table, 'ok');
  if (!passed.length) return none;
  const choice = chooseByFloor(table, passed, options);
  const usable = new Set(choice.usable);
  reject(
    table,
    passed.filter((row) => !usable.has(row)),
    'knee_under_noise',
  );
  for (const rule of WITHHOLDING_RULES) {
    const grounds = rule.finds(table, choice, options);
    if (grounds) return { ...none, withheld: withhold(table, choice.usable, rule.name, grounds) };
  }
  return choice;
}
