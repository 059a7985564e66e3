import { fromDb } from '../../decibels.js';
import { inPatch, patch, setting, type Trait } from './trait.js';

/** An echo with a Gaussian spectrum in every gate of a patch. */
function filling(what: string, usual: { db: number; mps: number; width: number }): Trait {
  return {
    ...setting(`${what} in every gate of a patch, in dB over the noise`, usual.db, -20, 100),
    options: {
      mps: setting('the mean velocity, in m/s', usual.mps, -100, 100),
      width: setting('the spectrum width, in m/s', usual.width, 0.01, 20),
      'db-spread': setting('the standard deviation of the power between gates, in dB', 2, 0, 20),
      'mps-spread': setting('the standard deviation of the velocity between gates, in m/s', 0.3, 0, 20),
      'width-spread': setting('the standard deviation of ln width between gates', 0, 0, 1),
      ...patch(100),
    },
    gates(gates, values, { random }) {
      for (const gate of inPatch(gates, values))
        gate.weather.push({
          power: fromDb(values.severity + values['db-spread'] * random.normal()),
          velocityMps: values.mps + values['mps-spread'] * random.normal(),
          widthMps: values.width * Math.exp(values['width-spread'] * random.normal()),
        });
    },
  };
}

/** An echo in single gates at random, moving either way. Its speed and width are spread evenly over their ranges. */
function isolated(
  what: string,
  kind: 'rain' | 'target',
  speedMps: [number, number],
  widthMps: [number, number],
): Trait {
  return {
    ...setting(`the percentage of gates with ${what}`, 5, 0, 100),
    options: {
      db: setting('its greatest power, in dB over the noise', 70, -20, 130),
      span: setting('how far below that the powers are evenly spread, in dB', 45, 0, 150),
    },
    gates(gates, { severity, db, span }, { random }) {
      for (const gate of gates) {
        if (random.uniform(0, 100) >= severity) continue;
        gate.kind = kind;
        gate.weather.push({
          power: fromDb(db - random.uniform(0, span)),
          velocityMps: Math.sign(random.uniform(-1, 1)) * random.uniform(...speedMps),
          widthMps: random.uniform(...widthMps),
        });
      }
    },
  };
}

/** Traits of whatever else is in the beam. */
export const AIR_TRAITS = {
  insects: filling('clear air', { db: 15, mps: 3, width: 1 }),
  rain: filling('rain', { db: 30, mps: 8, width: 2 }),
  showers: isolated('rain of their own', 'rain', [0, 15], [0.5, 3]),
  traffic: isolated('a vehicle', 'target', [2, 25], [0.02, 0.2]),
  'second-trip': {
    ...setting('an incoherent echo in a patch, in dB over the noise', 30, -20, 100),
    options: patch(58),
    gates(gates, values) {
      for (const gate of inPatch(gates, values)) gate.incoherentPower = fromDb(values.severity);
    },
  },
} satisfies Record<string, Trait>;
