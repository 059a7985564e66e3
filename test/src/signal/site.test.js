// What a site or a radar's design puts into the time series. The truth is the simulator's own plan.
import { describe, expect, test } from 'vitest';
import { altered, heldSector, spectraOf, withFault } from '../../support/faults.js';
import { sitePlan, SITES, trueGates } from '../../support/sites.js';

const planOf = (traits, more) =>
  sitePlan({ 'phase-noise': -48, ...traits }, { beams: 1, gates: 48, ...more });
const findingsOf = ({ health }) => Object.keys(health).filter((key) => key !== 'repaired');
const gatesWith = ({ faults }, fault) => [...faults.keys()].filter((gate) => faults.get(gate) === fault);
const tidy = heldSector(planOf({}));

/** Each gate becomes a weighted sum of the gates about it, with weights of `response(distance)`. */
function smeared(held, reach, response) {
  return altered(held, ({ iq, gates }) => {
    const own = iq.slice();
    iq.fill(0);
    for (let apart = -reach; apart <= reach; apart++) {
      const weight = response(apart);
      for (let row = 0; row < iq.length; row += 2 * gates)
        for (let at = 2 * Math.max(0, -apart); at < 2 * Math.min(gates, gates - apart); at++)
          iq[row + at] += weight * own[row + at + 2 * apart];
    }
  });
}

describe('transmitter leakage', () => {
  test.each([
    [110, 16],
    [90, 6],
    [60, 20],
  ])('of %d dB in %d gates is named, and is no drift', (severity, gates) => {
    const found = spectraOf(heldSector(planOf({ leakage: { severity, gates } })));
    const leftOut = gatesWith(found.dwells[0].beam, 'leakage');
    expect(findingsOf(found)).toEqual(['leakage']);
    expect(leftOut.slice(0, gates)).toEqual([...Array(gates).keys()]);
    expect(leftOut.length).toBeLessThanOrEqual(gates + 3);
  });

  test('is left out where it lies on top of clutter, and only where it matters', () => {
    const leakPower = (gate) => 10 ** (9.5 - 0.3 * gate);
    const leaking = altered(tidy, ({ iq, gates, pulses }) => {
      for (let pulse = 0; pulse < pulses; pulse++) {
        const wander = 0.05 * Math.sin((pulse * pulse) / 20_000);
        for (let gate = 0; gate < gates; gate++) {
          iq[2 * (pulse * gates + gate)] += Math.sqrt(leakPower(gate)) * Math.cos(gate + wander);
          iq[2 * (pulse * gates + gate) + 1] += Math.sqrt(leakPower(gate)) * Math.sin(gate + wander);
        }
      }
    });
    const { faults } = spectraOf(leaking).dwells[0].beam;
    for (const [gate, { clutterPower }] of trueGates(planOf({}))[0].entries()) {
      if (clutterPower && leakPower(gate) > clutterPower) expect(faults.get(gate)).toBe('leakage');
      if (leakPower(gate) < clutterPower / 100) expect(faults.has(gate)).toBe(false);
    }
  });
});

describe('range sidelobes', () => {
  test.each([
    [-35, 95, 75],
    [-45, 100, 75],
    [-55, 105, 60],
  ])('of %d dB from a tower of %d dB spoil only the gates that they rival', (severity, tower, trees) => {
    const plan = planOf({ clutter: { severity: trees + 10, span: 55 }, sidelobes: { severity, tower } });
    const found = spectraOf(heldSector(plan));
    expect(findingsOf(found)).toEqual(['sidelobes']);
    expect(Math.abs(found.health.sidelobes.level_db - severity)).toBeLessThan(5);
    const { faults } = found.dwells[0].beam;
    for (const [gate, { kind, clutterPower }] of trueGates(plan)[0].entries()) {
      const overSidelobesDb = 10 * Math.log10(clutterPower) - tower - severity;
      if (overSidelobesDb > 18) expect(faults.has(gate)).toBe(false);
      if (overSidelobesDb < 0 && kind !== 'tower') expect(faults.get(gate)).toBe('sidelobes');
    }
  });

  test.each([0.6, 1.5])('are not seen in gates that overlap by a Gaussian of %d gates', (width) => {
    const overlapping = smeared(tidy, 5, (apart) => Math.exp(-0.5 * (apart / width) ** 2));
    expect(findingsOf(spectraOf(overlapping))).toEqual([]);
  });

  test.each([5, 40])('are not seen in a drift of %d°', (degrees) => {
    expect(findingsOf(spectraOf(withFault(tidy, 'drift', degrees)))).toEqual(['drift']);
  });
});

describe("the phase noise's skirt", () => {
  test.each([
    [-48, 50, 12, 5],
    [-38, 100, 5, 8],
    [-48, 300, 5, 8],
  ])('at %d dBc with a corner of %d Hz is measured in %d gates', (dbc, cornerHz, gates, beams) => {
    const traits = { 'phase-noise': dbc, flicker: cornerHz, clutter: { severity: 90, span: 15 }, empty: 0 };
    const { health, dwells } = spectraOf(heldSector(planOf(traits, { gates, beams })));
    expect(health.phase_noise.exponent).toBe(1);
    expect(health.drift?.gates_left_out ?? 0).toBe(0);
    const { centres } = dwells[0].beam.spectra.bands;
    const band = centres.findIndex((bin) => bin > 150);
    const truth = (10 ** (dbc / 10) * cornerHz) / (centres[band] / (4096 * 0.8e-3));
    // A beam whose drift was removed keeps less.
    const highest = Math.max(...dwells.map(({ beam }) => beam.skirt[band]));
    expect(Math.abs(10 * Math.log10(highest / truth))).toBeLessThan(1.5);
  });

  test('is mostly gone from a beam whose drift was removed', () => {
    const { health, dwells } = spectraOf(heldSector(planOf({ flicker: 300 })));
    expect(health.drift.beams_removed).toBe(1);
    const { skirt, spectra } = dwells[0].beam;
    const band = spectra.bands.centres.findIndex((bin) => bin > 300);
    expect(skirt[band]).toBeLessThan((0.2 * 10 ** -4.8 * 300) / (300 / (4096 * 0.8e-3)));
  });
});

describe('samples that were misread', () => {
  test.each([
    [{ magnetron: 360 }, 'transmit_phase'],
    [{ magnetron: 90 }, 'transmit_phase'],
    [{ 'sz-code': 8 }, 'transmit_phase'],
    [{ 'sz-code': 16 }, 'transmit_phase'],
    [{ alternating: 4 }, 'alternating'],
    [{ alternating: 0 }, 'alternating'],
  ])('%o is named as %s, and as nothing else', (traits, fault) => {
    const found = spectraOf(heldSector(planOf(traits, { gates: 12, pulses: 512 })));
    expect(findingsOf(found)).toEqual([fault]);
    expect(found.health[fault].gates_left_out).toBe(12);
    expect(found.health[fault].burst_gate).toBe(fault === 'transmit_phase' ? 0 : undefined);
  });

  test.each([20, 48])('an array of %d gates with its axes swapped is named', (pulses) => {
    const [dwell] = tidy.dwells;
    const read = (_, first, wanted, target) => {
      for (let at = 0; at < target.length; at++)
        target[at] = tidy.beams[0][2 * (((at >> 1) % 512) * dwell.gates + first + (at >> 10)) + (at & 1)];
    };
    const swapped = { ...tidy, dwells: [{ ...dwell, pulses, gates: 512, rangesM: undefined }], read };
    expect(findingsOf(spectraOf(swapped))).toEqual(['swapped_axes']);
  });
});

test.each([
  ['white phase noise', {}],
  ['swaying branches', { ...SITES.swaying, empty: 0 }],
  ['insects', SITES['insects-across']],
  ['heavy rain in every gate', { insects: { severity: 80, mps: 8, width: 4 } }],
  ...['varied', 'noise-step', 'blanked', 'second-trip', 'tilted-noise-6'].map((name) => [name, SITES[name]]),
])('%s: no finding, no gate left out and no skirt', (_, traits) => {
  const found = spectraOf(heldSector(planOf(traits, { gates: 24 })));
  const { faults, skirt } = found.dwells[0].beam;
  expect([findingsOf(found), faults.size, skirt]).toEqual([[], 0, undefined]);
});
