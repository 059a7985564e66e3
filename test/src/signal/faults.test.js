// The truth for each repair is the same samples without the fault.
import { describe, expect, test } from 'vitest';
import { SCENES } from '../../../src/simulation/sector.ts';
import { folded, spectrumAt } from '../../../src/spectrum/bands.ts';
import { median } from '../../../src/statistics/descriptive.ts';
import { altered, CLEAN_SECTORS, heldSector, spectraOf, withFault } from '../../support/faults.js';
import { generator } from '../../support/independent.js';

const [GATES, PULSES] = [48, 4096];
const scene = { ...SCENES.mixed, mix: { noise: 0.2, clutter: 0.8 }, clutterDb: [40, 90], scatter: 0 };
const clean = heldSector({ scene, beams: 1, gates: GATES });
const measure = (recording, settings) => {
  const { health, dwells } = spectraOf(recording, settings);
  return { health, ...dwells[0] };
};
const truth = measure(clean).beam;
const strong = [...truth.power.keys()].filter((gate) => truth.power[gate] > 1e6);
const db = (ratio) => 10 * Math.log10(ratio);
const findingsOf = ({ health }) => Object.keys(health).filter((key) => key !== 'repaired');

/** The largest error, over the zero bin and the bands that count, of the median strong gate. */
function worstDb(beam) {
  const { count, weights, widths } = beam.spectra.bands;
  const errorDb = (level) =>
    Math.abs(
      median(
        strong.map((gate) =>
          db(
            level(spectrumAt(beam.spectra, beam.echo[gate])) /
              level(spectrumAt(truth.spectra, truth.echo[gate])),
          ),
        ),
      ),
    );
  const whole = [...Array(count).keys()].filter((band) => weights[band] === widths[band]);
  return Math.max(
    errorDb(({ zeroBin }) => zeroBin),
    ...whole.map((band) => errorDb((spectrum) => folded(spectrum, band))),
  );
}

const filled = (value, first, pulses, sector = clean) =>
  altered(sector, ({ iq, gates }) => iq.fill(value, 2 * gates * first, 2 * gates * (first + pulses)));

/** Multiplies each sample by `gain` · e^(j phase), which `change(pulse, gate)` gives. */
const modulated = (change, sector = clean) =>
  altered(sector, ({ iq, gates }) => {
    for (let at = 0; at < iq.length; at += 2) {
      const { gain = 1, phase = 0 } = change(Math.floor(at / 2 / gates), (at / 2) % gates);
      const [cos, sin] = [gain * Math.cos(phase), gain * Math.sin(phase)];
      [iq[at], iq[at + 1]] = [cos * iq[at] - sin * iq[at + 1], sin * iq[at] + cos * iq[at + 1]];
    }
  });

function walk(degrees) {
  const random = generator(7);
  let phase = 0;
  return Array.from(
    { length: PULSES },
    () => (phase += (random.normal() * degrees * Math.PI) / 180 / Math.sqrt(PULSES)),
  );
}

describe('each fault is named alone and repaired, and stays with repairs off', () => {
  const drift = walk(20);
  test.each([
    ['a zero pulse', () => filled(0, 2000, 1), { lost_pulses: { pulses: 1 } }, 0.05],
    [
      'sixteen pulses of −32768',
      () => filled(-32768, 1500, 16),
      { lost_pulses: { longest_gap_pulses: 16 } },
      0.3,
    ],
    ['3% of pulses lost', () => withFault(clean, 'lost-pulses', 3), { lost_pulses: { beams_cut: 0 } }, 0.4],
    [
      'impulses',
      () => withFault(clean, 'impulses', 0.3),
      { impulses: { gates: GATES, gates_left_out: 0 } },
      0.2,
    ],
    [
      'a gain step',
      () => modulated((pulse) => ({ gain: pulse < 1800 ? 1 : 2 })),
      { gain_steps: { steps: 1, largest_db: expect.closeTo(6.02, 1) } },
      0.1,
    ],
    [
      'hum',
      () => withFault(clean, 'hum', -45, 60),
      { spurs: { lines: [{ frequency_hz: expect.closeTo(60, 1) }] } },
      0.5,
    ],
    [
      'an offset',
      () => withFault(clean, 'offset', 80),
      { offset: { i: expect.closeTo(8000, 1), q: expect.closeTo(-6000, 1) } },
      0.01,
    ],
    ['drift', () => modulated((pulse) => ({ phase: drift[pulse] })), { drift: { beams_removed: 1 } }, 0.9],
    [
      'drift that grows with range',
      () => modulated((pulse, gate) => ({ phase: (2 * drift[pulse] * gate) / GATES })),
      { drift: { beams_removed: 1 } },
      0.9,
    ],
  ])('%s', (_, make, expected, limitDb) => {
    const faulty = make();
    const [repaired, raw] = ['yes', 'no'].map((repair) => measure(faulty, { repair }));
    expect(findingsOf(repaired)).toEqual(Object.keys(expected));
    expect(repaired.health).toMatchObject({ repaired: true, ...expected });
    expect(worstDb(repaired.beam)).toBeLessThan(limitDb);
    expect(raw.health).toMatchObject({ repaired: false, ...expected });
    expect(worstDb(raw.beam)).toBeGreaterThan(2);
  });
});

describe('lost pulses', () => {
  test('at the start cost nothing, even as NaN', () => {
    const { beam, health } = measure(filled(NaN, 0, 100));
    expect(health.lost_pulses.pulses).toBe(100);
    expect(worstDb(beam)).toBeLessThan(0.05);
  });

  test('as padding leave the periodogram of the pulses before them', () => {
    const { beam, health } = measure(filled(-9999, 2048, 2048));
    const half = measure({ ...clean, dwells: [{ ...clean.dwells[0], pulses: 2048 }] }).beam;
    expect(health.lost_pulses).toMatchObject({ pulses: 2048, beams_cut: 1, fewest_points: 2048 });
    expect(beam.spectra).toEqual(half.spectra);
  });

  test('that fill whole segments of a long dwell are not averaged in', () => {
    const { beam, description } = measure(filled(0, 1024, 2048), { points: 1024 });
    expect(description).toMatch(/2 1024-point periodograms between the gaps/);
    expect(median(strong.map((gate) => beam.power[gate] / truth.power[gate]))).toBeCloseTo(1, 0.7);
  });

  test('that leave no long run reject the beam', () => {
    expect([...measure(withFault(clean, 'lost-pulses', 30)).beam.faults.values()]).toEqual(
      Array(GATES).fill('lost_pulses'),
    );
  });

  test('are not blanked gates, nor the zeros of a quiet receiver', () => {
    const blanked = altered(clean, ({ iq }) => iq.forEach((_, at) => at % (2 * GATES) >= 8 && (iq[at] = 0)));
    const random = generator(3);
    const quiet = altered(heldSector({ beams: 1, gates: 2 }), ({ iq }) =>
      iq.forEach((_, at) => (iq[at] = Math.round(0.4 * random.normal()))),
    );
    expect([findingsOf(measure(blanked)), findingsOf(measure(quiet))]).toEqual([[], []]);
  });
});

test('pulses that the transmitter missed are lost pulses, not gain steps or limiting', () => {
  const random = generator(5);
  const missed = altered(clean, ({ iq }) => {
    for (const pulse of [900, 2000, 2001])
      for (let at = 0; at < 2 * GATES; at++) iq[2 * GATES * pulse + at] = random.normal() / Math.SQRT2;
  });
  const { beam, health } = measure(missed);
  expect(findingsOf({ health })).toEqual(['lost_pulses']);
  expect(health.lost_pulses).toMatchObject({ pulses: 3, longest_gap_pulses: 2 });
  expect(worstDb(beam)).toBeLessThan(0.1);
});

test.each([
  ['one beam shows it, and it is removed', 1, 120, [50, 90], 1],
  ['only all beams show it', 10, 14, [55, 90], 0],
])('an offset where every gate has an echo: %s', (_, beams, gates, clutterDb, showing) => {
  const sector = heldSector({ scene: { ...scene, mix: { clutter: 1 }, clutterDb }, beams, gates });
  const shifted = altered(sector, ({ iq }) => iq.forEach((_, at) => at % 2 || (iq[at] += 3000)));
  const [sound, faulty] = [sector, shifted].map((each) => spectraOf(each));
  expect(findingsOf(sound)).toEqual([]);
  expect(faulty.health.offset.beams).toBe(showing);
  expect(faulty.health.offset.i / 3000).toBeCloseTo(1, 0.5);
  const keptErrorsDb = faulty.dwells.flatMap(({ beam }, place) =>
    [...beam.steady.keys()]
      .filter((gate) => !beam.faults.has(gate))
      .map((gate) => Math.abs(db(beam.steady[gate] / sound.dwells[place].beam.steady[gate]))),
  );
  expect(keptErrorsDb.filter((errorDb) => errorDb > 3)).toEqual([]);
});

test('a drift that dominates most echoes rejects the rest too', () => {
  const { dwells } = spectraOf(withFault(heldSector({ scene, beams: 4, gates: 30 }), 'drift', 130));
  const kept = dwells.flatMap(({ beam }) =>
    [...beam.echo.keys()].filter((gate) => beam.echo[gate] >= 0 && !beam.faults.has(gate)),
  );
  expect(kept).toEqual([]);
});

describe('limiting', () => {
  test('rejects just the gates that reach an integer rail', () => {
    const counts = altered(clean, ({ iq }) =>
      iq.forEach((value, at) => (iq[at] = Math.max(-32768, Math.min(32767, Math.round(8 * value))))),
    );
    const reaching = new Set();
    counts.beams[0].forEach((value, at) => Math.abs(value) >= 32767 && reaching.add((at >> 1) % GATES));
    const { beam, health } = measure(counts);
    expect(new Set(beam.faults.keys())).toEqual(reaching);
    expect(health).toEqual({ repaired: true, clipping: { rail: 32767, gates_left_out: reaching.size } });
  });

  test('is not blamed for a few zeros in strong gates', () => {
    const random = generator(9);
    const sector = modulated(
      () => ({ gain: random.normal() > 3.1 ? 0 : 1 }),
      heldSector({ scene, beams: 3, gates: 24 }),
    );
    expect(findingsOf(measure(sector))).toEqual(['impulses']);
  });

  test('that is soft rejects the compressed gates, and keeps the linear ones', () => {
    const { beam, health } = measure(withFault(clean, 'soft-limiting', 78));
    expect(findingsOf({ health })).toEqual(['soft_limiting']);
    for (const [gate, power] of truth.power.entries())
      if (Math.abs(db(power) - 70) > 5)
        expect(beam.faults.get(gate)).toBe(db(power) > 70 ? 'clipped' : undefined);
  });
});

test("one gate's burst, step or line is that gate's alone", () => {
  const [burst, step, line] = strong;
  const { beam, health } = measure(
    modulated((pulse, gate) => {
      if (gate === burst && pulse > 900 && pulse < 930) return { phase: pulse * pulse };
      if (gate === line) return { gain: 1 + 0.1 * Math.sin(pulse / 2) };
      return { gain: gate === step && pulse > 2000 ? 2 : 1 };
    }),
  );
  expect(Object.fromEntries(beam.faults)).toEqual({ [burst]: 'impulses', [step]: 'gain_step' });
  expect(health.spurs).toBeUndefined();
});

test('empty gates stay empty under a tone or an offset, with their own noise', () => {
  for (const name of ['tone', 'offset']) {
    const { beam } = measure(withFault(clean, name, 20));
    expect(beam.white).toEqual(truth.white);
    expect(median(beam.power.filter((_, gate) => beam.white[gate]))).toBeCloseTo(1, 1);
  }
});

test("a spur's bins are left out of the bands and of the paper's single bins", () => {
  const { beam } = measure(withFault(clean, 'hum', -35, 50), { method: 'paper' });
  const { edges, weights } = beam.spectra.bands;
  const bin = Math.round(50 * 0.8e-3 * PULSES);
  const band = edges.findLastIndex((edge) => edge <= bin);
  const spectrum = spectrumAt(beam.spectra, beam.echo[strong[0]]);
  expect(weights[band]).toBe(0);
  expect(
    Math.abs(db(folded(spectrum, band) / folded(spectrumAt(truth.spectra, truth.echo[strong[0]]), band))),
  ).toBeLessThan(4);
  expect(beam.singleBins.get(strong[0])[2 * (bin - 2)]).toBeNaN();
});

describe('steady targets that drift do not pass as vegetation', () => {
  const drift = walk(2);
  const towers = (gates) =>
    modulated(
      (pulse) => ({ phase: drift[pulse] }),
      heldSector({ scene: { ...scene, mix: { tower: 1 }, clutterDb: [70, 90] }, beams: 1, gates }),
    );

  test('many lose their skirt', () => {
    const { spectra } = measure(towers(20)).beam;
    const skirts = [...spectra.zeroBins.keys()].map(
      (i) => folded(spectrumAt(spectra, i), 2) / folded(spectrumAt(spectra, i), 40),
    );
    expect(db(median(skirts))).toBeLessThan(6);
  });

  test('a few are rejected, and are not independent', () => {
    const { beam, health } = measure(towers(4));
    expect([...beam.faults.values()]).toEqual(Array(4).fill('phase_drift'));
    expect(health.drift).toMatchObject({ beams_removed: 0, gates_left_out: 4 });
    expect(beam.sharedFraction).toBeGreaterThan(0.5);
  });
});

test.each(Object.keys(CLEAN_SECTORS))('a sound radar has no fault: %s', (shape) => {
  const { health, beam } = measure(heldSector({ ...CLEAN_SECTORS[shape], beams: 1, name: shape }));
  expect([health, beam.faults.size, beam.sharedFraction]).toEqual([{ repaired: true }, 0, 0]);
});

test('both engines find and repair the same', () => {
  const faulty = filled(0, 700, 2, withFault(withFault(clean, 'hum', -50), 'offset', 30));
  const [simd, reference] = ['simd', 'reference'].map((engine) => measure(faulty, { engine }));
  expect(findingsOf(simd).sort()).toEqual(['lost_pulses', 'offset', 'spurs']);
  expect(findingsOf(reference)).toEqual(findingsOf(simd));
  expect(reference.beam.spectra.bands).toEqual(simd.beam.spectra.bands);
  const ratios = simd.beam.spectra.values.map((value, i) =>
    Math.abs(value / reference.beam.spectra.values[i] - 1),
  );
  expect(Math.max(...ratios)).toBeLessThan(0.01);
});

test('no samples, however odd, stop the checks or fail the fast transform', () => {
  const random = generator(11);
  const pick = (items) => items[Math.floor(random.uniform() * items.length)];
  const kinds = [
    () => () => 0,
    () => () => 7,
    () => () => NaN,
    () => () => Math.round(0.3 * random.normal()),
    (size) => () => size * random.normal(),
    (size) => () => size * (1 + 1e-6 * random.normal()),
    (size) => (at) => size * (at % 2 ? Math.sin : Math.cos)(0.37 * (at >> 1)),
    (size) => (at) => size * (at >> 1),
    (size) => (at) => (at < 2 ? 1e30 : size * (9 + random.normal())),
    (size) => () => (random.uniform() < 0.1 ? size : 0),
  ];
  for (let trial = 0; trial < 300; trial++) {
    const [gates, pulses] = [pick([1, 2, 3, 7, 20]), pick([16, 17, 64, 100, 300, 1024])];
    const draw = () => pick(kinds)(pick([1e-25, 1, 3e4, 1e25]));
    const common = draw();
    const series = Array.from({ length: gates }, () => (trial % 2 ? common : draw()));
    const iq = Float32Array.from({ length: 2 * gates * pulses }, (_, at) =>
      series[(at >> 1) % gates](2 * Math.floor(at / 2 / gates) + (at % 2)),
    );
    const odd = altered(
      { ...clean, beams: [iq], dwells: [{ ...clean.dwells[0], gates, pulses }] },
      () => undefined,
    );
    const gappy = filled(
      pick([0, NaN, -9999]),
      Math.floor(random.uniform() * pulses),
      pick([0, 0, 1, 9, 200]),
      odd,
    );
    const { health } = measure(gappy, { repair: pick(['yes', 'no']), points: pick([64, 4096]) });
    expect(JSON.stringify(health), `trial ${trial}`).not.toContain('null');
  }
});

test('an offset is found exactly under a tone, which leaves no gate empty', () => {
  const { i, q } = measure(withFault(withFault(clean, 'tone', 20), 'offset', 40)).health.offset;
  expect(Math.abs(Math.hypot(i, q) - 100)).toBeLessThan(0.2);
});

test('towers that never leave the rail do not hide it', () => {
  const towers = altered(clean, ({ iq }) => {
    for (let at = 0; at < iq.length; at += 2 * GATES) iq.fill(1e6, at, at + 8);
  });
  expect(measure(withFault(towers, 'clipping', 80)).health.clipping.rail).toBeCloseTo(1e4, 0);
});

test('the distortion of deep soft limiting does not pass for another fault', () => {
  expect(findingsOf(measure(withFault(heldSector({ beams: 3 }), 'soft-limiting', 45)))).toEqual([
    'soft_limiting',
  ]);
});
