import { DB_PER_LN } from '../../decibels.js';
import type { Shape } from './shape.js';

/** The shape of Billingsley (2002): a straight line in dB. */
export const EXPONENTIAL: Shape = {
  name: 'exponential',
  formula: 'exp(−β|v|)',
  parameters: [{ name: 'beta', unit: 's/m', positive: true }],
  curveDb:
    ([beta]) =>
    (speedMps) =>
      -DB_PER_LN * beta * speedMps,
  guess: (outline) => [(outline.heightDb - 3) / DB_PER_LN / (outline.speedAt(3) - outline.nearMps)],
};
