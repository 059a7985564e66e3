import { toDb } from '../../decibels.js';
import type { Shape } from './shape.js';

export const POWER_LAW: Shape = {
  name: 'power_law',
  formula: '1/(1 + |v/vc|^n)',
  parameters: [
    { name: 'vc', unit: 'm/s', positive: true, rest: { value: 0.1, spread: 4 } },
    { name: 'n', unit: '', positive: true, limits: [0.5, 30] },
  ],
  curveDb:
    ([vc, n]) =>
    (speedMps) =>
      -toDb(1 + (speedMps / vc) ** n),
  guess(outline) {
    const halfDb = outline.heightDb / 2;
    const halfwayMps = outline.speedAt(halfDb);
    const n = Math.min(Math.max((halfDb - 3) / toDb(outline.speedAt(3) / halfwayMps), 1), 12);
    return [halfwayMps / 10 ** (halfDb / (10 * n)), n];
  },
};
