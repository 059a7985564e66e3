import type { CaseMedian } from '../../src/cases/median.js';
import type { ShapeComparison } from '../../src/cases/results.js';
import type { KneeFinding } from '../../src/cases/knee.js';
import type { VelocityGrid } from '../../src/model/dc.js';
import { short } from '../../src/text.js';

interface Findings {
  median: CaseMedian & { grid: VelocityGrid };
  shapes: ShapeComparison;
  knee: KneeFinding;
  mixedGrids: boolean;
  q0Db: number | null;
}

/** A knee that is tied this far from its true level moves f by about 10%. */
const MAX_TIE_ERROR_DB = 2;
const SHALLOW_KNEE_DB = -29;

/** What a reader must know about a case's median. */
export function medianNotes({ median, shapes, knee, mixedGrids, q0Db }: Findings): string[] {
  const { misfitDb, toleranceDb, bestShape, modelFits } = shapes;
  const closest =
    bestShape === 'quadratic'
      ? 'No rival shape does better, so look at the median spectrum for another echo, such as rain'
      : `The best shape is ${bestShape}`;
  const notes = [
    modelFits &&
      misfitDb > toleranceDb &&
      `Eq 3 misses these spectra by ${short(misfitDb, 2)} dB rms, over the ${toleranceDb} dB allowed, but the gates are too few to tell that from chance.`,
    !modelFits &&
      `Eq 3 does not describe these spectra: it misses them by ${short(misfitDb, 2)} dB rms, and ${toleranceDb} dB is allowed. ${closest}. Do not rely on a, b, c, d_n or f; the notches and the measured width do not rest on eq 3.`,
    modelFits &&
      median.knee === 'hidden' &&
      'The knee lies at or under the floor. a and b are measured, but f is only bounded, by b/2 from above, and P0 is not given.',
    modelFits &&
      median.knee === 'measured' &&
      median.values.P0 > SHALLOW_KNEE_DB &&
      `The knee lies only ${Math.round(-median.values.P0)} dB under the peak, so the spectrum is a narrow core on a wider skirt. The peak is then drawn from few bins, and b, c and d_n can be off by more than their intervals show.`,
    q0Db !== null &&
      modelFits &&
      knee.knee !== 'absent' &&
      Math.abs(knee.overFloorDb - q0Db) > MAX_TIE_ERROR_DB &&
      `The knee was tied ${q0Db} dB above the floor, but the spectra put it ${knee.knee === 'hidden' ? 'at or under the floor' : `about ${Math.round(knee.overFloorDb)} dB above`}. That biases a, b, f and d_n: use the likelihood method without --q0-db.`,
    median.rootClamped &&
      'Its median parabola never reaches P0, so the root was clamped: f is b/2, an upper bound.',
    mixedGrids &&
      `Its dwells differ in length or Nyquist velocity. d is given for the commonest: ${median.grid.points} points.`,
  ];
  return notes.filter((note) => note !== false);
}
