import { acDb, shapeFromSlopes, type AcShape } from '../shape.js';
import type { Shape } from './shape.js';

/** The paper's parameters, from the three that are fitted: b, the tail ratio and P0. */
export function quadraticShape(values: readonly number[]): AcShape {
  return shapeFromSlopes(values[0], -values[1] * values[0], values[2]);
}

/** Eq 3 of Curtis, Zrnić and Yu (2009). A tail ratio, |S|/b, of 1 is a straight line, which has no knee. */
export const QUADRATIC: Shape = {
  name: 'quadratic',
  formula: '−b|v| + a v²/2 dB down to P0, then a straight tail of slope −b × tail_ratio',
  parameters: [
    { name: 'b', unit: 'dB/(m/s)', positive: true },
    // The paper's spectra have a cusp at zero. With no upper limit, eq 3 would also contain the Gaussian.
    { name: 'tail_ratio', unit: '', positive: true, limits: [1e-4, 2.5], rest: { value: 1, spread: 4 } },
    { name: 'P0', unit: 'dB', limits: [-200, -8], rest: { value: -40, spread: 40 } },
  ],
  curveDb(values) {
    const shape = quadraticShape(values);
    return (speedMps) => acDb(shape, speedMps);
  },
  guess(outline) {
    const { heightDb, nearMps } = outline;
    const b = (0.45 * heightDb) / (outline.speedAt(0.6 * heightDb) - nearMps);
    const tailTopDb = Math.min(12, heightDb / 2);
    const tailStartMps = outline.speedAt(tailTopDb);
    const tailEndMps = outline.speedAt(1);
    const tailRatio = Math.min((tailTopDb - 1) / Math.max(tailEndMps - tailStartMps, nearMps / 3) / b, 0.8);
    // The tail, drawn back to zero speed, lies P0 (1 − ratio)/(1 + ratio) under the peak.
    const peakDb = heightDb + b * nearMps;
    const tailAtZeroDb = tailTopDb + tailRatio * b * tailStartMps - peakDb;
    const P0 = (tailAtZeroDb * (1 + tailRatio)) / (1 - tailRatio);
    return [b, tailRatio, Math.max(Math.min(P0, -peakDb / 2), -peakDb)];
  },
};
