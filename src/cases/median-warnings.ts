import type { VelocityGrid } from '../model/dc.js';
import type { KneeFinding } from './knee.js';
import type { CaseMedian } from './median.js';
import type { ShapeComparison } from './results.js';
import { CASE } from './thresholds.js';
import { raised, type CaseWarning } from './warning.js';

interface Findings {
  median: CaseMedian & { grid: VelocityGrid };
  shapes: ShapeComparison;
  knee: KneeFinding;
  mixedGrids: boolean;
  q0Db: number | null;
}

/** What a reader must know about a case's median. */
export function medianWarnings({ median, shapes, knee, mixedGrids, q0Db }: Findings): CaseWarning[] {
  const depthDb = -median.values.P0;
  const mistied =
    q0Db !== null && knee.knee !== 'absent' && Math.abs(knee.overFloorDb - q0Db) > CASE.tieErrorDb;
  return raised(
    !shapes.modelFits && { kind: 'misfit', size: shapes.misfitDb },
    median.knee === 'hidden' && { kind: 'kneeHidden' },
    median.knee === 'measured' && depthDb < CASE.shallowKneeDb && { kind: 'shallowKnee', size: depthDb },
    mistied && { kind: 'kneeMistied', size: knee.knee === 'hidden' ? 0 : knee.overFloorDb },
    median.rootClamped && { kind: 'rootClamped' },
    mixedGrids && { kind: 'mixedGrids', size: median.grid.points },
  );
}
