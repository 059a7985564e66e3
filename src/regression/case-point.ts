import type { Knee, SamplingErrors, SizeErrors, ValueShift } from '../cases/results.js';

/** What the regressions need to know of one case. */
export interface CasePoint {
  name: string;
  foliage: string;
  terrain: string;
  windMph: number;
  /** Standard deviation of the logged wind about `windMph`, if known. */
  windSpreadMph?: number;
  b: number;
  c: number;
  dn: number;
  f: number;
  P0: number;
  q0: number;
  errors?: SamplingErrors;
  sizeErrors?: SizeErrors;
  /** What the misfit of eq 3 can do to the values: one independent bias for each range that it was fitted over. */
  misfitShifts?: ValueShift[];
  /** The logarithm of the measured spectrum's width over that of its eq 3. */
  logWidthOverFit?: number;
  knee: Knee;
  /** Receiver noise, or the clutter's own tail, hides the radar's floor. */
  cIsLowerBound: boolean;
  /** The floor is not level, so the tail cannot be told from it. */
  tailHidden?: boolean;
  /** Whether eq 3 is within its tolerance of the case's spectrum. It keeps the case out of nothing. */
  modelFits?: boolean;
  /** The DC line was removed before recording, so `dn` means nothing. */
  dcRemoved?: boolean;
}

/** What can make a case unfit for a regression, from the mildest to the gravest. */
export const FLAWS = ['floorHidden', 'tailHidden', 'kneeAbsent', 'kneeHidden', 'dcRemoved'] as const;
export type Flaw = (typeof FLAWS)[number];

/** The parts of the spectrum that a regression is spoilt without. */
export interface Needs {
  floor?: boolean;
  dcLine?: boolean;
  /** A knee above the floor, or a straight line, for which f is 0 wherever the knee is put. */
  slope?: boolean;
  /** A knee above the floor. */
  knee?: boolean;
}

/** The gravest flaw of a case, for a regression with these needs. */
export function flawOf(
  { knee, cIsLowerBound, tailHidden, dcRemoved }: CasePoint,
  needs: Needs,
): Flaw | undefined {
  if (dcRemoved && needs.dcLine) return 'dcRemoved';
  const restsOnKnee = needs.knee || needs.slope;
  if (knee === 'hidden' && restsOnKnee) return 'kneeHidden';
  if (knee === 'absent' && needs.knee) return 'kneeAbsent';
  if (tailHidden && restsOnKnee) return 'tailHidden';
  // A tied knee is placed from the floor, so it is wrong whenever the floor is.
  if (cIsLowerBound && (needs.floor || (restsOnKnee && knee === 'tied'))) return 'floorHidden';
  return undefined;
}

/**
 * The cases without a flaw, if they are `enough`. Otherwise flawed ones are let in too, the mildest first, but
 * never those with the gravest flaw, which have no value at all.
 */
export function chooseCases(
  all: readonly CasePoint[],
  needs: Needs,
  enough: (cases: readonly CasePoint[]) => boolean,
): CasePoint[] {
  const upTo = (tolerated: readonly Flaw[]): CasePoint[] =>
    all.filter((point) => [undefined, ...tolerated].includes(flawOf(point, needs)));
  for (let flaws = 0; flaws < FLAWS.length; flaws++) {
    const cases = upTo(FLAWS.slice(0, flaws));
    if (enough(cases)) return cases;
  }
  return upTo(FLAWS.slice(0, -1));
}
