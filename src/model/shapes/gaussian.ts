import { DB_PER_LN } from '../../decibels.js';
import type { Shape } from './shape.js';

/** The shape of rain, and of clutter under a rotating antenna. */
export const GAUSSIAN: Shape = {
  name: 'gaussian',
  formula: 'exp(−v²/2σ²)',
  parameters: [{ name: 'sigma', unit: 'm/s', positive: true }],
  curveDb:
    ([sigma]) =>
    (speedMps) =>
      -DB_PER_LN * 0.5 * (speedMps / sigma) ** 2,
  guess: (outline) => [outline.speedAt(3) / Math.sqrt((2 * (outline.heightDb - 3)) / DB_PER_LN)],
};
