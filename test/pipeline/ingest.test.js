import { expect, test } from 'vitest';
import { ingest, unusable } from '../../pipeline/stages/ingest.ts';
import { rowsInRegion } from '../../pipeline/stages/region.ts';

const azimuthDeg = [350, 355, 359.99999, 5, 10];
const gates = { azimuthDeg, rangeKm: Float32Array.of(0.1, 0.7, 1.3, 100.1, 200) };

test.each([
  [{}, [0, 1, 2, 3, 4]],
  [{ azimuthMinDeg: 355, azimuthMaxDeg: 10 }, [1, 2, 3]],
  [{ azimuthMinDeg: -5, azimuthMaxDeg: 10 }, [1, 2, 3]],
  [{ azimuthMinDeg: 10, azimuthMaxDeg: 355 }, [0, 4]],
  [{ azimuthMinDeg: 0, azimuthMaxDeg: 360 }, [0, 1, 2, 3, 4]],
  [{ azimuthMaxDeg: 10 }, [2, 3]],
  [{ azimuthMinDeg: 355 }, [1]],
  [{ rangeMinKm: 0.7, rangeMaxKm: 100.1 }, [1, 2]],
  [{ rangeMinKm: 1, azimuthMinDeg: 350, azimuthMaxDeg: 6 }, [2, 3]],
])('the region %j holds the gates %j', (options, rows) => {
  expect(rowsInRegion(gates, options)).toEqual(rows);
});

test.each([
  [gates, { azimuthMinDeg: 20, azimuthMaxDeg: 30 }, /from 350° to 10°\. Widen --centre-deg/],
  [gates, { rangeMinKm: 300 }, /from 0\.1 to 200 km/],
  [{ azimuthDeg: [0], rangeKm: [NaN] }, { rangeMaxKm: 3 }, /give gate_spacing_m/],
])('an empty region is refused with its cure (%#)', (places, options, message) => {
  expect(() => rowsInRegion(places, options)).toThrow(message);
});

const cube = { dwells: [0, 1].map((beam) => ({ beam, pulses: 64, gates: 1 })), notes: [], damage: [] };

test.each([
  [{}, true],
  [{ firstAzimuthDeg: 40 }, true],
  [{ firstAzimuthDeg: 40, beamStepDeg: 1 }, false],
])('with %j, whether a bare cube has assumed angles is %s', (options, assumed) => {
  expect(ingest(cube, options, 10).anglesAssumed).toBe(assumed);
});

test.each([
  [0.8, 9.4, /^$/, /^$/],
  [45.83, 12.34, /0\.673 m\/s, which is unusual/, /^$/],
  [0.04583, 12.34, /673 m\/s, which is unusual/, /^$/],
  [80, 0.32, /unusual/, /microseconds, give prt_ms 0\.08/],
])('a PRT of %d ms at %d cm is noted or refused only if it is odd', (prtMs, wavelengthCm, note, refusal) => {
  const recording = ingest(cube, { prtMs, wavelengthCm }, 10);
  expect(recording.notes.join()).toMatch(note);
  expect(unusable(recording)?.message ?? '').toMatch(refusal);
});
