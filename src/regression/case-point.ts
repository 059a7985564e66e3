import type { SamplingErrors } from '../cases/results.js';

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
  knee: 'measured' | 'tied' | 'hidden' | 'absent';
  /** Receiver noise, or the clutter's own tail, hides the radar's floor. */
  cIsLowerBound: boolean;
  /** Whether eq 3 describes the case's spectrum. Absent if that was not tested. */
  modelFits?: boolean;
  /** The DC line was removed before recording, so `dn` means nothing. */
  dcRemoved?: boolean;
}

/** What can make a case unfit for a regression, from the mildest to the gravest. */
export const FLAWS = ['misfit', 'floorHidden', 'kneeAbsent', 'kneeHidden', 'dcRemoved'] as const;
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
  { knee, cIsLowerBound, modelFits, dcRemoved }: CasePoint,
  needs: Needs,
): Flaw | undefined {
  if (dcRemoved && needs.dcLine) return 'dcRemoved';
  const restsOnKnee = needs.knee || needs.slope;
  if (knee === 'hidden' && restsOnKnee) return 'kneeHidden';
  if (knee === 'absent' && needs.knee) return 'kneeAbsent';
  // A tied knee is placed from the floor, so it is wrong whenever the floor is.
  if (cIsLowerBound && (needs.floor || (restsOnKnee && knee === 'tied'))) return 'floorHidden';
  return modelFits === false ? 'misfit' : undefined;
}

/**
 * The cases without a flaw, if they are `enough`. Otherwise flawed ones are let in too, the mildest first, but
 * never those with the gravest flaw, which have no value at all. Misfitting cases are left out only as a minority:
 * choosing a few cases because they agree with the model would flatter it.
 */
export function chooseCases(
  all: readonly CasePoint[],
  needs: Needs,
  enough: (cases: readonly CasePoint[]) => boolean,
): CasePoint[] {
  const upTo = (tolerated: readonly Flaw[]): CasePoint[] =>
    all.filter((point) => [undefined, ...tolerated].includes(flawOf(point, needs)));
  const misfitsAreFew = 2 * upTo([]).length > upTo(['misfit']).length;
  for (let flaws = misfitsAreFew ? 0 : 1; flaws < FLAWS.length; flaws++) {
    const cases = upTo(FLAWS.slice(0, flaws));
    if (enough(cases)) return cases;
  }
  return upTo(FLAWS.slice(0, -1));
}
