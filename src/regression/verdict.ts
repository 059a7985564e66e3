import { differences, type Comparison } from './comparison.js';
import type { Outcome, Sizes } from './sizes.js';
import { REGRESSION } from './thresholds.js';

/** What the tests of the constants say together, allowing for their number. */
export interface ConstantsVerdict {
  /** Of everything that was compared. */
  outcome: Outcome;
  /** Of the clutter's constants alone. */
  clutter: Outcome;
  /** Of c0 and q0, if they were compared. */
  radar?: Outcome;
  /** The tops of the spectra agree, and the clutter differs only in constants that rest on the tail. */
  tailOnly: boolean;
}

/** The paper fitted only the parabola. f is (b + S)/2, so these rest on the tail that it drew beyond the knee. */
const OF_TAIL: readonly Comparison['name'][] = ['b0', 'b1', 'f0', 'f1', 'f curve', 'c0_minus_q0'];

function outcomeOf(rows: readonly Comparison[]): Outcome {
  if (differences(rows).length) return 'differs';
  return rows.some((row) => row.verdict === 'consistent') ? 'consistent' : 'undetermined';
}

/** A wider spectrum has another f too, so that must be ruled out before the tail is blamed. */
function topsAgree({ outcomes, whole }: Sizes): boolean {
  const { value = NaN, interval: [low, high] = [NaN, NaN] } = whole?.width ?? {};
  return (
    outcomes.width === 'consistent' &&
    (Math.abs(value - 1) < REGRESSION.sameTopShare || (low < 1 && high > 1))
  );
}

export function constantsVerdict(rows: readonly Comparison[], sizes?: Sizes): ConstantsVerdict {
  const [ofClutter, ofRadar] = ['clutter', 'radar'].map((part) =>
    rows.filter((row) => row.describes === part),
  );
  const clutter = outcomeOf(ofClutter);
  const radar = ofRadar.length ? outcomeOf(ofRadar) : undefined;
  const inTail = clutter === 'differs' && differences(ofClutter).every(({ name }) => OF_TAIL.includes(name));
  return {
    outcome: radar === 'differs' ? radar : clutter,
    clutter,
    radar,
    tailOnly: inTail && sizes !== undefined && topsAgree(sizes),
  };
}
