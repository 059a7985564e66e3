import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { FIT_FIELDS } from '../../../src/fitting/gate.ts';
import { STATUSES } from '../../../src/gates/status.ts';
import { clutterModel, fitGate, simulateGate } from '../../../src/index.ts';
import { dFromR, NWRT_GRID } from '../../../src/model/dc.ts';
import { shapeFromParabola, shapeFromSlopes } from '../../../src/model/shape.ts';

// The kernel cannot import from the library, so what they both state is held together here.

const records = readFileSync(new URL('../../../src/fitting/simd/records.as.ts', import.meta.url), 'utf8');
const membersOf = (name) =>
  new RegExp(`(?:enum|class) ${name} {([^}]*)}`).exec(records)[1].match(/(?<=^ {2})\w+/gm);

test('its statuses and fields are in the order that the library reads them', () => {
  const snake = (name) => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
  expect(membersOf('Status').map(snake)).toEqual(STATUSES);
  expect(membersOf('GateFit')).toEqual(FIT_FIELDS);
});

test.each(['likelihood', 'paper'])("its shapes by the %s method are the model's", (method) => {
  const model = clutterModel({ foliage: 'full', terrain: 'urban', windMph: 8 });
  for (let seed = 1; seed <= 20; seed++) {
    const fit = fitGate(simulateGate(model, { seed }), { prtMs: 0.8, wavelengthCm: 9.4, method });
    const shape =
      method === 'paper' ? shapeFromParabola(fit.a, fit.b, fit.P0) : shapeFromSlopes(fit.b, fit.S, fit.P0);
    for (const name of ['a', 'f', 'S', 'v0']) expect(fit[name], name).toBeCloseTo(shape[name], 9);
    expect(fit.d).toBeCloseTo(dFromR(fit.R, NWRT_GRID), 9);
  }
});
