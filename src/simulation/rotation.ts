import { binMps, nyquistMps } from '../model/dc.js';
import { addPeriodogram } from '../spectrum/periodogram.js';
import { planSegments } from '../spectrum/segments.js';
import { SCENES, simulatedSector, type SectorPlan } from './sector.js';

/** Mean periodograms, linear and in transform order. */
export interface RotationSpectra {
  still: Float64Array;
  rotating: Float64Array;
  stepMps: number;
}

const GATES = 100;

/** One clutter spectrum as a still antenna sees it, and as the plan's rotating one does. */
export function rotationSpectra(plan: SectorPlan): RotationSpectra {
  const { points } = planSegments(plan.pulses);
  const scene = plan.scene.scatter ? SCENES.uniform : plan.scene;
  const [still, rotating] = [0, plan.rotationDegPerS].map((rotationDegPerS) => {
    const sector = simulatedSector({
      ...plan,
      scene,
      traits: undefined,
      beams: 1,
      gates: GATES,
      pulses: points,
      rotationDegPerS,
    });
    const iq = new Float32Array(2 * points * GATES);
    sector.read(sector.dwells[0], 0, points, iq);
    const power = new Float64Array(points);
    for (let gate = 0; gate < GATES; gate++) addPeriodogram(power, iq, 2 * gate, 2 * GATES, 1 / GATES);
    return power;
  });
  return {
    still,
    rotating,
    stepMps: binMps({ points, nyquistMps: nyquistMps(plan.prtMs, plan.wavelengthCm) }),
  };
}
