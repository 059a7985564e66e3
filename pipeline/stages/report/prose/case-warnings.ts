import { extent } from 'd3-array';
import { CASE } from '../../../../src/cases/thresholds.js';
import type { CaseWarning, WarningKind } from '../../../../src/cases/warning.js';
import { short } from '../../../../src/text.js';
import type { CaseResult } from '../../results.js';

// The cases' warnings in words. None names a cause that the data do not show.

interface Wording {
  /** `size` is one case's, or the range of several, as in "31 to 36". */
  text(size: string): string;
  /** The heading of a column of sizes. */
  sizeTitle?: string;
  digits?: number;
}

const CHECK_STEADY = 'Check that the antenna stood still, and the phase was steady, during each dwell.';
const NOISE_FLOOR = 'noise sets the floor in nearly every usable gate, so c is only a lower bound.';

export const WORDINGS: Record<WarningKind, Wording> = {
  suspectWind: {
    sizeTitle: 'Wind that its width suggests (mph)',
    text: (mph) =>
      `The wind is a suspect: the clutter lies far off this campaign's curve of width against wind, and is as wide as at ${mph} mph. Check the anemometer, the clocks and the foliage label, since a wrong wind spoils the constants and the sizes.`,
  },
  floorIsNoise: { text: () => `Receiver ${NOISE_FLOOR}` },
  floorMayBeNoise: {
    text: () =>
      'No empty or weak gate shows the receiver noise, which may be what sets the floor, so c is only a lower bound. Give noise_db if you know it.',
  },
  clippedFloorIsNoise: { text: () => `The strongest gates are clipped, and receiver ${NOISE_FLOOR}` },
  floorNotLevel: {
    text: () =>
      "The spectra are still falling at the Nyquist velocity, so the tail cannot be told from the floor: c is only a lower bound, and no verdict rests on f, S or P0. If it is the clutter's tail that reaches so far, a shorter PRT cures it.",
  },
  dcRemoved: {
    text: () =>
      'The samples have no mean: it was removed before they were recorded, and the DC line with it. d, d_n, the widths and the notches cannot be measured. Export the I/Q without that step.',
  },
  noDcLine: {
    text: () =>
      `The spectra show no DC line, so d_n is near 0. If the ground should give one, it was smeared into the AC part, which spoils b and f. ${CHECK_STEADY}`,
  },
  unsteadyDcLine: {
    text: () =>
      `The DC line is not steady within a dwell, which lowers d_n and raises b and f. ${CHECK_STEADY}`,
  },
  lowPeak: {
    sizeTitle: 'Peak over floor (dB)',
    digits: 3,
    text: (db) =>
      `The AC peak stands only ${db} dB over the floor. Under ${CASE.soundHeightDb} dB, b and f can be off by more than their intervals show.`,
  },
  fewGates: {
    sizeTitle: 'Gates used',
    text: (gates) => `The median rests on only ${gates} gate${gates === '1' ? '' : 's'}.`,
  },
  fewBins: {
    sizeTitle: 'Fall across a bin (dB)',
    text: (db) =>
      `The spectra span few bins, and fall ${db} dB across each. That can bias b and f by a few percent, and c and d_n by a dB, and can make the wrong shape look best, and mild clutter filters look better than they are. Longer dwells cure it.`,
  },
  mostRejected: {
    sizeTitle: 'Rejected (%)',
    text: (percent) =>
      `Most gates with an echo were rejected (${percent}%), so the rest may not be typical. See the rejected examples.`,
  },
  misfit: {
    sizeTitle: 'Misfit (dB)',
    digits: 3,
    text: (db) =>
      `Eq 3 misses the spectra by ${db} dB rms, which is over the tolerance. a, b, c, d_n and f then depend on the range that is fitted, and their intervals allow for that. The notches and the measured width do not rest on eq 3.`,
  },
  kneeHidden: {
    text: () =>
      'The knee lies at or under the floor, or the background. a and b are measured, but f is only bounded, by b/2 from above, and P0 is not given.',
  },
  shallowKnee: {
    sizeTitle: 'Knee under peak (dB)',
    text: (db) =>
      `The knee lies only ${db} dB under the peak, so the spectrum is a narrow core on a wider skirt. The peak is then drawn from few bins, and b, c and d_n can be off by more than their intervals show.`,
  },
  kneeMistied: {
    sizeTitle: 'Knee over floor (dB)',
    text: (db) =>
      `The knee was tied to the floor, but at the wrong height: the spectra put it ${db === '0' ? 'at or under the floor' : `about ${db} dB above`}. That biases a, b, f and d_n: use the likelihood method without --q0-db.`,
  },
  rootClamped: {
    text: () => 'The median parabola never reaches P0, so the root was clamped: f is b/2, an upper bound.',
  },
  noFilters: {
    sizeTitle: 'Most pulses',
    digits: 6,
    text: (pulses) =>
      `The dwells are too short to score clutter filters on so many pulses. Give --filter-pulses of ${pulses} or fewer.`,
  },
  mixedGrids: {
    sizeTitle: 'Points',
    digits: 6,
    text: (points) =>
      `The dwells differ in length or Nyquist velocity. d is given for the commonest: ${points} points.`,
  },
};

export function sizeText({ kind, size }: CaseWarning): string {
  return short(size, WORDINGS[kind].digits ?? 2);
}

/** The words for some warnings of one kind. */
export function warningText(warnings: readonly CaseWarning[]): string {
  const { kind } = warnings[0];
  const ends = extent(warnings, ({ size }) => size).map((size) => sizeText({ kind, size }));
  return WORDINGS[kind].text([...new Set(ends)].join(' to '));
}

/** All of one case's warnings. */
export function caseNotes({ warnings = [], notes }: Pick<CaseResult, 'warnings' | 'notes'>): string[] {
  return [...warnings.map((warning) => warningText([warning])), ...notes];
}
