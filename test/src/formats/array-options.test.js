import { expect, test } from 'vitest';
import { withArrayOptions } from '../../../src/formats/wrappers/array-options.ts';
import { generator } from '../../support/independent.js';

const [PULSES, GATES] = [65, 4];

/** A recording whose samples are `sample(pulse, gate)`, as [amplitude, phase]. */
function array(sample) {
  const read = (_, first, pulses, target) => {
    for (let at = 0; at < pulses * GATES; at++) {
      const [amplitude, phase] = sample(first + Math.floor(at / GATES), at % GATES);
      target.set([amplitude * Math.cos(phase), amplitude * Math.sin(phase)], 2 * at);
    }
  };
  return { dwells: [{ beam: 0, pulses: PULSES, gates: GATES }], notes: [], damage: [], read };
}

function open(recording, options, first = 0) {
  const wrapped = withArrayOptions(recording, options, []);
  const [dwell] = wrapped.dwells;
  const iq = new Float32Array(2 * (dwell.pulses - first) * GATES);
  wrapped.read(dwell, first, dwell.pulses - first, iq);
  const gate = (index, part = 0) => [...iq.filter((_, at) => at % (2 * GATES) === 2 * index + part)];
  return { ...wrapped, dwell, gate };
}

const random = generator(1);
const phases = Array.from({ length: PULSES }, () => 6 * random.uniform());
const coded = (burst) =>
  array((pulse, gate) => [gate === burst ? 9 : 1 + pulse, phases[pulse] + (gate === burst ? 0 : 0.5)]);

test.each([
  [0, { cohere: 'yes' }],
  [2, { cohere: 'yes', burstGate: 2 }],
  [2, { burstGate: 2 }],
])('a burst in gate %d is removed and blanked, with %o', (burst, options) => {
  const { gate, unheeded } = open(coded(burst), options);
  gate(3, 1).forEach((q, pulse) => expect(q).toBeCloseTo((1 + pulse) * Math.sin(0.5), 4));
  expect(gate(burst).some(Boolean)).toBe(false);
  expect(unheeded).not.toContain('cohere');
});

test("an echo's phase is not taken for the transmitter's", () => {
  const still = array(() => [1, 0.5]);
  for (const recording of [coded(2), still])
    expect(open(recording, { cohere: 'yes' }).unheeded).toContain('cohere');
  expect(() => open(coded(2), { cohere: 'yes', burstGate: 3 })).toThrow(/Gate 3 holds no burst/);
  expect(() => open(coded(2), { cohere: 'yes', burstGate: 4 })).toThrow(/from 0 to 3/);
});

test.each([
  ['even-h', undefined, 0],
  ['even-h', 'v', 1],
  ['odd-h', 'h', 1],
  ['odd-h', 'v', 0],
])('alternating %s with channel %s takes every second pulse from %d', (alternating, channel, parity) => {
  const { dwell, gate } = open(
    array((pulse) => [pulse, 0]),
    { alternating, channel },
    5,
  );
  expect(dwell).toMatchObject({ pulses: 33 - parity, pulseStep: 2 });
  expect(gate(1)).toEqual(Array.from({ length: 28 - parity }, (_, i) => 10 + parity + 2 * i));
});
