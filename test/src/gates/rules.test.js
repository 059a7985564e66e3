import { describe, expect, test } from 'vitest';
import { DEFAULT_FIT_OPTIONS, withKneeSettled } from '../../../src/fitting/options.ts';
import { Gate } from '../../../src/gates/gate.ts';
import { examineGate } from '../../../src/gates/gate-row.ts';
import { GATE_RULES } from '../../../src/gates/rules.ts';
import { emptyTable, recordAt } from '../../../src/gates/table.ts';
import { GATE_FAULTS } from '../../../src/spectrum/beam.ts';
import { oneGateSpectra } from '../../../src/spectrum/one-gate.ts';
import { rms } from '../../support/campaigns.js';
import { measureBackground } from '../../../src/spectrum/background/background.ts';
import { examineRecording } from '../../../src/gates/recording-gates.ts';
import { addTone, clutterSeries, generator } from '../../support/independent.js';

const TRUTH = { b: 90, f: 40, c: 58, dn: 4 };

/** `change` may alter the gate before it is judged, for what no simple series brings about. */
function judge(iq, { change, ...settings } = {}) {
  const options = withKneeSettled({ ...DEFAULT_FIT_OPTIONS, ...settings });
  const dwell = { beam: oneGateSpectra(iq, 4096), nyquistMps: 29.375 };
  const { floors, backgrounds } = measureBackground([dwell], 0);
  const gate = new Gate(
    { ...dwell, floors: floors[0], background: backgrounds[0], options, leastStrengthDb: 0 },
    0,
  );
  change?.(gate);
  const table = emptyTable(1);
  examineGate(table, 0, gate);
  return recordAt(table, 0);
}

const series = (seed, simulation, truth = TRUTH) => clutterSeries(truth, generator(seed), simulation);
const hump = (velocity, width, density) => (v) => density * Math.exp(-0.5 * ((v - velocity) / width) ** 2);
const skirt = (shape) =>
  addTone(series(12, { peak: 0, extra: (v) => 1e8 * (shape(Math.abs(v)) + 1e-6) }), 1e4, 0);
const clutter = series(3);
const empty = series(4, { peak: 0 });
const lopsided = series(6, { extra: hump(6, 1.5, 500) });
const pedestal = series(7, { extra: hump(0, 1.5, 3e5) });
/** Two flat shelves with sheer edges, which no shape follows. */
const shoulder = series(7, { extra: (v) => (Math.abs(v) < 3 ? 2e5 : Math.abs(v) < 10 ? 2e3 : 0) });
const paper = { method: 'paper' };

const REJECTED = [
  ['all_zero', 'no_signal', new Float64Array(8192)],
  ['non_finite', 'non_finite', clutter.with(100, NaN)],
  ...GATE_FAULTS.map((fault) => [
    fault,
    'contaminated',
    clutter,
    { change: (gate) => gate.source.beam.faults.set(0, fault) },
  ]),
  ['white', 'noise_only', empty],
  ['constant', 'dc_only', clutter, { change: (gate) => gate.source.floors.fill(0) }],
  ['off_zero', 'contaminated', series(5, { peak: 0, extra: hump(8, 1.5, 1e4) })],
  ['bare_dc_line', 'dc_only', addTone(empty, 1000, 0)],
  ['lopsided', 'contaminated', lopsided],
  ['no_skirt', 'weak', series(9, { peak: 0, extra: hump(0, 1.5, 0.1) })],
  ['faint', 'weak', clutter, { change: (gate) => (gate.source.leastStrengthDb = 90) }],
  ['pedestal', 'contaminated', shoulder],
  ['line', 'contaminated', addTone(clutter, 15, 0.3)],
  ['low_peak', 'weak', series(9, { peak: 6 })],
  ['too_narrow', 'unresolved', series(8, {}, { b: 1400, f: 300, c: 70, dn: 1 })],
  ['not_converged', 'not_converged', clutter, { change: (gate) => (gate.quadratic.fit.converged = false) }],
  ['too_wide', 'unresolved', series(8, {}, { b: 1.6, f: 0.01, c: 36, dn: 4, P0: -60 })],
  [
    'few_bins',
    'unresolved',
    clutter,
    { ...paper, change: (gate) => gate.source.beam.singleBins.set(0, new Float32Array(6).fill(1)) },
  ],
  [
    'no_parabola',
    'not_converged',
    clutter,
    { ...paper, change: (gate) => gate.source.beam.singleBins.get(0).fill(1) },
  ],
];

test('every rule has a gate below that it turns away', () => {
  expect(REJECTED.map(([reason]) => reason)).toEqual(GATE_RULES.map(({ name }) => name));
});

test.each(REJECTED)('%s gives %s', (reason, status, iq, settings) => {
  expect(judge(iq, settings)).toMatchObject({ reason, status });
});

describe('each threshold moves its own rule and no other', () => {
  const line = addTone(clutter, 15, 0.3);
  test.each([
    [{}, clutter, ''],
    [{ minAcDb: 70 }, clutter, 'low_peak'],
    [{ minAcDb: 15 }, series(9, { peak: 12 }), ''],
    [{ maxAsymmetrySigma: 1 }, clutter, 'lopsided'],
    [{ maxMisfitSigma: 1000 }, lopsided, 'lopsided'],
    [{ maxMisfitSigma: 1000 }, shoulder, ''],
    [{ maxAsymmetrySigma: 1000 }, shoulder, 'pedestal'],
    [{ maxLineDb: 5 }, clutter, 'line'],
    [{ maxLineDb: 40 }, line, ''],
  ])('%o', (settings, iq, reason) => expect(judge(iq, settings).reason).toBe(reason));

  test('minFloorDb decides whose floor gives c', () => {
    // The floor of this gate stands 40 dB over the noise.
    expect([35, 45].map((minFloorDb) => judge(clutter, { minFloorDb }).floorIsNoise)).toEqual([0, 1]);
  });
});

describe('a gate is not turned away for its shape', () => {
  test.each([
    ['Gaussian', (v) => Math.exp(-0.5 * (v / 0.3) ** 2)],
    ['power law', (v) => 1 / (1 + (v / 0.3) ** 6)],
  ])('a %s skirt with a DC line is measured', (_, shape) => {
    expect(judge(skirt(shape))).toMatchObject({
      status: 'ok',
      notch30Mps: expect.toSatisfy(Number.isFinite),
    });
  });
});

describe('among its neighbours', () => {
  const usual = Array.from({ length: 24 }, (_, i) => series(20 + i));
  /** The reason of the last gate, when each is a dwell of one recording. */
  function reasonAmong(others, iq, settings) {
    const dwells = [...others, iq].map((each) => ({ beam: oneGateSpectra(each, 4096), nyquistMps: 29.375 }));
    return recordAt(examineRecording(dwells, { ...DEFAULT_FIT_OPTIONS, ...settings }, 0).table, others.length)
      .reason;
  }

  test.each([
    ['rain across the beam', 'pedestal', pedestal],
    ['faint rain across the beam', 'pedestal', series(7, { extra: hump(0, 3, 3e3) })],
    ['a shower on one side', 'lopsided', series(7, { extra: hump(2, 0.7, 1e6) })],
    ['a shower that barely lifts the floor', 'lopsided', series(7, { extra: hump(9, 3, 150) })],
    ['trees three times as wide', '', series(7, {}, { ...TRUTH, b: 30, f: 40 / 3 })],
    ['branches that swing one way', '', series(7, { extra: hump(0.4, 0.2, 3e5) })],
  ])('a gate with %s gets "%s"', (_, reason, iq) => expect(reasonAmong(usual, iq)).toBe(reason));

  test('maxMisfitSigma decides how far over them a pedestal must stand', () => {
    const faint = series(7, { extra: hump(0, 3, 3e3) });
    expect(reasonAmong(usual, faint, { maxMisfitSigma: 1000 })).toBe('');
  });

  test('a pedestal that they all have is no reason', () => {
    const others = Array.from({ length: 12 }, (_, i) => series(50 + i, { extra: hump(0, 1.5, 3e5) }));
    expect(reasonAmong(others, pedestal)).toBe('');
  });
});

test("b_error and f_error are the scatter of the gates' b and f", () => {
  const random = generator(11);
  const fits = Array.from({ length: 200 }, () => judge(clutterSeries(TRUTH, random))).filter(
    ({ status }) => status === 'ok',
  );
  for (const [name, error] of [
    ['b', 'bError'],
    ['f', 'fError'],
  ])
    expect(Math.abs(rms(fits.map((fit) => (fit[name] - TRUTH[name]) / fit[error])) - 1), name).toBeLessThan(
      0.25,
    );
});
