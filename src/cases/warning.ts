/** What a reader must know about a case. The report puts it into words. */
export interface CaseWarning {
  kind: WarningKind;
  /** How large the trouble is, for the kinds whose comment names a size. */
  size?: number;
}

export type WarningKind =
  | 'floorIsNoise'
  | 'floorMayBeNoise'
  | 'clippedFloorIsNoise'
  | 'floorNotLevel'
  | 'dcRemoved'
  | 'noDcLine'
  | 'unsteadyDcLine'
  /** The AC peak's height over the floor, dB. */
  | 'lowPeak'
  /** The number of usable gates. */
  | 'fewGates'
  /** The fall across one bin, dB. */
  | 'fewBins'
  /** The share of the gates with an echo that were rejected, in percent. */
  | 'mostRejected'
  /** The rms residual from eq 3, dB. */
  | 'misfit'
  | 'kneeHidden'
  /** The knee's depth under the peak, dB. */
  | 'shallowKnee'
  /** The knee's measured height over the floor, dB; 0 if the floor hides it. */
  | 'kneeMistied'
  | 'rootClamped'
  /** The points of the commonest periodogram. */
  | 'mixedGrids'
  /** The most pulses that a filter could have had. */
  | 'noFilters'
  /** The wind that the case's width suggests, mph. */
  | 'suspectWind';

/** The warnings among some checks, each of which is false if it found nothing. */
export function raised(...checks: (CaseWarning | false)[]): CaseWarning[] {
  return checks.filter((check) => check !== false);
}
