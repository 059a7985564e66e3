import { afterEach, expect, test, vi } from 'vitest';
import { DEFAULT_SETTINGS } from '../../../pipeline/campaign/settings.ts';
import { measureDwell } from '../../../pipeline/stages/periodogram.ts';
import { InputError } from '../../../src/errors.ts';
import { SCENES } from '../../../src/simulation/sector.ts';
import { spectrumAt } from '../../../src/spectrum/bands.ts';
import { FastPathError } from '../../../src/spectrum/cross-check.ts';
import { oneGateSpectra } from '../../../src/spectrum/one-gate.ts';
import { SimdEngine } from '../../../src/spectrum/simd/engine.ts';
import { isWhite } from '../../../src/spectrum/sample-statistics.ts';
import { heldSector, spectraOf } from '../../support/faults.js';
import { generator } from '../../support/independent.js';

afterEach(() => vi.restoreAllMocks());

const sector = heldSector({ scene: SCENES.uniform, beams: 1, gates: 5, pulses: 2501 });
const [dwell] = sector.dwells;

test.each(['simd', 'reference'])(
  '%s reads each pulse once, and overlapping segments still hold the right ones',
  (engine) => {
    const read = vi.fn(sector.read);
    const { beam } = measureDwell(
      { ...sector, read },
      dwell,
      { ...DEFAULT_SETTINGS, engine, points: 1024 },
      4,
    );
    expect(read.mock.calls.reduce((sum, [, , pulses]) => sum + pulses, 0)).toBe(2501);
    const alone = oneGateSpectra(
      sector.beams[0].filter((_, at) => at % 10 >= 8),
      1024,
    );
    expect(beam.whole.get(4)).toEqual(alone.whole.get(0));
    const means = spectrumAt(beam.spectra, beam.echo[4]).values.subarray(0, 2 * beam.spectra.bands.count);
    means.forEach((value, i) => expect(value / alone.spectra.values[i]).toBeCloseTo(1, 3));
    expect(structuredClone(beam)).toEqual(beam);
  },
);

test('a fast path that is 0.1% off in one band stops the run', () => {
  const { load } = SimdEngine.prototype;
  vi.spyOn(SimdEngine.prototype, 'load').mockImplementation(function (source) {
    const segment = load.call(this, source);
    const addBands = (gates, spectra, ...rest) => {
      segment.addBands(gates, spectra, ...rest);
      gates.forEach((_, i) => (spectrumAt(spectra, i).values[3] *= 1.001));
    };
    return Object.create(segment, { addBands: { value: addBands } });
  });
  expect(() => spectraOf(sector)).toThrow(FastPathError);
  expect(() => spectraOf(sector)).toThrow(/beam 0, gate \d.*--engine reference/);
  expect(new FastPathError()).not.toBeInstanceOf(InputError);
});

test('a beam that cannot be read becomes a line of damage', () => {
  const two = heldSector({ beams: 2, gates: 2, pulses: 64 });
  const read = (own, ...rest) => {
    if (own.beam === 0) throw new InputError('It is cut off.');
    two.read(own, ...rest);
  };
  expect(spectraOf({ ...two, read })).toMatchObject({
    dwells: [{ index: 1 }],
    damage: ['Beam 0 was left out. It is cut off.'],
  });
});

test('in 16 pulses, noise is white and a strong echo is not, however fast it changes', () => {
  const random = generator(5);

  const gates = 300;
  const iq = Float32Array.from(
    { length: 32 * gates },
    (_, at) => ((at >> 1) % gates < 100 ? 100 : 1) * random.normal(),
  );
  const read = (_, first, pulses, target) =>
    target.set(iq.subarray(2 * gates * first, 2 * gates * (first + pulses)));
  const { beam } = measureDwell({ ...sector, read }, { ...dwell, gates, pulses: 16 }, DEFAULT_SETTINGS);
  expect([...beam.white]).toEqual([...Array(100).fill(0), ...Array(200).fill(1)]);
  // Noise has 60% of its power in its mean once in a million dwells of this length.
  expect(isWhite(1, 0.6, 0, 16)).toBe(false);
});
