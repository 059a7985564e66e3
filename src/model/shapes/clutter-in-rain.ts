import { fromDb, toDb } from '../../decibels.js';
import type { Shape } from './shape.js';

/** Clutter on a pedestal of rain that moves across the beam. It is no rival to eq 3: a gate rule uses it to find such rain. */
export const CLUTTER_IN_RAIN: Shape = {
  name: 'clutter_in_rain',
  formula: 'exp(−β|v|) + 10^(rain_db/10) exp(−v²/2σ²)',
  parameters: [
    { name: 'beta', unit: 's/m', positive: true, rest: { value: 10, spread: 3 } },
    { name: 'rain_db', unit: 'dB', limits: [-100, 10] },
    { name: 'sigma', unit: 'm/s', positive: true, limits: [0.4, 20] },
  ],
  curveDb:
    ([beta, rainDb, sigma]) =>
    (speedMps) =>
      toDb(Math.exp(-beta * speedMps) + fromDb(rainDb) * Math.exp(-0.5 * (speedMps / sigma) ** 2)),
  guess(outline) {
    const { heightDb, nearMps } = outline;
    const beta = 3 / (outline.speedAt(heightDb - 13) - nearMps);
    return [beta, -heightDb / 2, Math.max(outline.speedAt(3) / Math.sqrt(heightDb / 4.3), 0.5)];
  },
};
