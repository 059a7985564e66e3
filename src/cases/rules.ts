import type { FitOptions } from '../fitting/options.js';
import { reasonNamed, REASONS, type CaseReason } from '../gates/reasons.js';
import { rowsBecause, rowsWith, setReason, valuesAt, type GateTable } from '../gates/table.js';
import { GATE_FAULTS } from '../spectrum/beam.js';
import { commonest, median, quantile } from '../statistics/descriptive.js';
import { count } from '../text.js';
import { hasRoundedTops, heightsDb, isFiltered, isNoiseKnown, medianDbPerBin } from './signs.js';
import { CASE } from './thresholds.js';

// Which of a case's gates count. They are chosen by their strength over the background alone: any test of a spectrum's
// own height, width or symmetry would prefer some cells to others.

/** Which of the gates that passed their own rules the case takes. */
export interface Admission {
  leastStrengthDb: number;
  /** Set if the knee is tied to the floor, which is wrong wherever that floor is the receiver's. */
  needsOwnFloor: boolean;
  /** The rule that withholds the whole case. */
  withheld?: CaseReason;
}

/** Rows of a case's table, each list in rising order. */
export interface Choice {
  admission: Admission;
  /** The gates that enter the median. */
  usable: number[];
  /** Those, and the gates that are as strong but have too little AC power to fit well. They give the notches. */
  measured: number[];
  /** The strongest usable gates, which show the most of the tail. */
  deepest: number[];
  /** Those that give c: the gates whose floor is phase noise, or failing those the deepest. */
  forFloor: number[];
  floorIsNoise: boolean;
  /** Why no gate is left, if the case is withheld. */
  withheld?: string;
}

function isAdmitted(table: GateTable, row: number, { leastStrengthDb, needsOwnFloor }: Admission): boolean {
  return table.strengthDb[row] >= leastStrengthDb && !(needsOwnFloor && table.floorIsNoise[row]);
}

function chooseByStrength(table: GateTable, passed: number[], { q0Db, minFloorDb }: FitOptions): Choice {
  const { strengthDb, powerDb, peakDb, floorDb, P0 } = table;
  const from = (leastDb: number): number[] => passed.filter((row) => strengthDb[row] >= leastDb);
  const topDb = quantile(valuesAt(strengthDb, passed), 0.9) - CASE.deepestSpanDb;
  const top = from(topDb);
  // The strength at which a level of the typical strong gate's spectrum stands so far over the background.
  const strengthFor = (levelDb: (row: number) => number, clearanceDb: number): number =>
    Math.min(topDb, clearanceDb + median(top.map((row) => powerDb[row] - levelDb(row))));
  const deepDb = strengthFor((row) => floorDb[row], minFloorDb);
  const kneeDb = strengthFor((row) => peakDb[row] + P0[row], CASE.kneeClearanceDb);

  const ownFloor = passed.filter((row) => !table.floorIsNoise[row]);
  const floorIsNoise = ownFloor.length < Math.min(CASE.leastFloorGates, passed.length / 10);
  const isTied = q0Db !== null;
  const admission = {
    leastStrengthDb: isTied ? (floorIsNoise ? deepDb : -Infinity) : Math.min(kneeDb, deepDb),
    needsOwnFloor: isTied && !floorIsNoise,
  };
  const usable = passed.filter((row) => isAdmitted(table, row, admission));
  const deepest = isTied ? usable : from(deepDb);
  const forFloor = floorIsNoise ? deepest : usable.filter((row) => !table.floorIsNoise[row]);
  const steady = rowsBecause(table, 'low_peak').filter((row) => isAdmitted(table, row, admission));
  const measured = [...usable, ...steady].sort((x, y) => x - y);
  return { admission, usable, measured, deepest, forFloor, floorIsNoise };
}

type Grounds = [what: string, cure: string];

interface WithholdingRule {
  name: CaseReason;
  /** What is wrong and its cure, if the gates that passed would mislead. */
  finds(table: GateTable, choice: Choice, options: FitOptions): Grounds | false;
}

/** These spoil some gates and leave the others sound. Clipping has a rule of its own. */
const LOCAL_FAULTS: readonly string[] = ['clipped', 'leakage', 'sidelobes'];
const CREEPING_FAULTS = GATE_FAULTS.filter((fault) => !LOCAL_FAULTS.includes(fault));

/** The first rule that finds something withholds the case. */
const WITHHOLDING_RULES: readonly WithholdingRule[] = [
  {
    name: 'case_fault',
    finds(table, { usable }) {
      const spoilt = rowsBecause(table, ...CREEPING_FAULTS);
      const fault = commonest(spoilt.map((row) => REASONS[table.reason[row]].name));
      return (
        spoilt.length > CASE.rejectedPerUsable * usable.length && [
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
      isNoiseKnown(table, deepest) &&
      rowsBecause(table, 'clipped').length > deepest.length && [
        'Most strong gates are clipped, and the rest are too weak to show the floor',
        "Lower the receiver's gain.",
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
    finds: (table, { usable, admission }) =>
      medianDbPerBin(table, usable) > CASE.fewBinsDbPerBin &&
      rowsWith(table, 'unresolved').filter((row) => isAdmitted(table, row, admission)).length >
        CASE.unresolvedShare * usable.length && [
        'The spectra are too narrow for this dwell',
        'Record longer dwells.',
      ],
  },
  {
    name: 'case_rounded',
    finds: (table, { usable }) =>
      hasRoundedTops(table, usable) && [
        'Most spectra have a rounded top and no DC line, as a rotating antenna gives',
        'Check that the antenna stood still.',
      ],
  },
  {
    name: 'case_too_weak',
    finds: (table, { deepest }, { minAcDb }) =>
      median(heightsDb(table, deepest)) < minAcDb + CASE.luckMarginDb && [
        `The AC peak stands barely ${minAcDb} dB over the floor, so gates pass by luck`,
        'A lower --min-ac-db gives a rough result.',
      ],
  },
];

/** It leaves the table as it is: `applyAdmission` gives the gates their final statuses. */
export function chooseGates(table: GateTable, options: FitOptions): Choice {
  const none = { usable: [], measured: [], deepest: [], forFloor: [], floorIsNoise: false };
  const passed = rowsWith(table, 'ok');
  if (!passed.length) return { ...none, admission: { leastStrengthDb: Infinity, needsOwnFloor: false } };
  const choice = chooseByStrength(table, passed, options);
  for (const rule of WITHHOLDING_RULES) {
    const grounds = rule.finds(table, choice, options);
    if (!grounds) continue;
    const [what, cure] = grounds;
    return {
      ...none,
      admission: { ...choice.admission, withheld: rule.name },
      withheld: `${what}: the ${count(choice.usable.length, 'gate')} that passed would bias the result, so none is used. ${cure}`,
    };
  }
  return choice;
}

/** A copy of the table of one of a case's recordings, with its gates' final statuses. It shares the other columns. */
export function applyAdmission(own: GateTable, admission: Admission): GateTable {
  const table = { ...own, status: own.status.slice(), reason: own.reason.slice() };
  const tooWeak = reasonNamed('knee_under_noise');
  const withheld = admission.withheld && reasonNamed(admission.withheld);
  for (const row of rowsWith(table, 'ok')) {
    const reason = isAdmitted(table, row, admission) ? withheld : tooWeak;
    if (reason) setReason(table, row, reason);
  }
  return table;
}
