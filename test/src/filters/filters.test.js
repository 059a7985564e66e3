import { describe, expect, test } from 'vitest';
import { modelFilterOutput } from '../../../pipeline/cli/commands/model-filters.ts';
import { bandTable, sharesLeft } from '../../../src/filters/banded.ts';
import { filterBank } from '../../../src/filters/bank.ts';
import { mildest } from '../../../src/filters/choice.ts';
import { bankCosts } from '../../../src/filters/cost.ts';
import { clutterModel, filterTable, scoreFilter, simulateGate } from '../../../pipeline/index.ts';
import { addToBands, emptySpectrum, folded } from '../../../src/spectrum/bands.ts';
import { addPeriodogram } from '../../../src/spectrum/periodogram.ts';

const NYQUIST_MPS = 29.375;
const trees = (windMph) => clutterModel({ foliage: 'full', terrain: 'urban', windMph });
const db = (power) => 10 * Math.log10(power);
const range = (length) => Array.from({ length }, (_, i) => i);
const sum = (values) => values.reduce((x, y) => x + y);
const rowOf = (rows, name) => rows.find(({ filter }) => filter === name);

/** A filter's real matrix, from the discrete Chebyshev polynomials or the Dirichlet kernel. */
function matrixOf(name, pulses) {
  const [family, size] = name.split('-');
  const all = range(pulses);
  if (family === 'regression') {
    const polynomials = [all.map(() => 0), all.map(() => 1)];
    for (let k = 0; k < size; k++) {
      const step = (k * k * (pulses * pulses - k * k)) / (4 * (4 * k * k - 1));
      polynomials.push(
        all.map((n) => (n - (pulses - 1) / 2) * polynomials[k + 1][n] - step * polynomials[k][n]),
      );
    }
    const units = polynomials.slice(1).map((each) => each.map((value) => value / Math.hypot(...each)));
    return all.map((m) => all.map((n) => (m === n) - sum(units.map((unit) => unit[m] * unit[n]))));
  }
  const terms = family === 'hann' ? [0.5, -0.5] : [0.42, -0.5, 0.08];
  const window = all.map((n) => sum(terms.map((term, k) => term * Math.cos((2 * Math.PI * k * n) / pulses))));
  const scale = Math.sqrt(pulses) / Math.hypot(...window);
  const kernel = (lag) =>
    lag ? Math.sin((Math.PI * size * lag) / pulses) / Math.sin((Math.PI * lag) / pulses) : size;
  return all.map((m) => all.map((n) => ((m === n) - kernel(m - n) / pulses) * window[n] * scale));
}

/** The energies that go into and come out of a matrix, in blocks that are weighted as a Hann periodogram weights them. */
function applied(matrix, iq, points = iq.length / 2) {
  const pulses = matrix.length;
  let [before, after] = [0, 0];
  for (let first = 0; first + pulses <= iq.length / 2; first += pulses) {
    const weight = Math.sin((Math.PI * (first + pulses / 2)) / points) ** 4;
    for (let i = 0; i < 2 * pulses; i++) {
      const row = matrix[i >> 1];
      let out = 0;
      for (let n = 0; n < pulses; n++) out += row[n] * iq[2 * (first + n) + (i & 1)];
      before += weight * iq[2 * first + i] ** 2;
      after += weight * out * out;
    }
  }
  return [before, after];
}

const NAMES = ['regression-1', 'regression-3', 'regression-5', 'regression-7', 'hann-5', 'blackman-7'];

describe('on the model', () => {
  const tables = { 10: filterTable(trees(10)), 17: filterTable(trees(17)) };

  // Worked out apart from this code, for 64 pulses, and given to three digits.
  test.each([
    [10, 'noFloorSuppressionDb', [38.0, 52.1, 59.6, 66.6, 54.3, 68.3]],
    [10, 'suppressionDb', [37.2, 44.4, 45.1, 45.4, 44.7, 45.4]],
    [10, 'gaussianSuppressionDb', [51.1, 108, 169, 233, 55.1, 74.5]],
    [17, 'noFloorSuppressionDb', [25.5, 40.1, 50.6, 59.0, 46.1, 60.9]],
    [17, 'suppressionDb', [25.5, 39.0, 44.5, 45.7, 42.9, 45.7]],
    [17, 'gaussianSuppressionDb', [33.2, 72.6, 115, 161, 46.2, 65.8]],
  ])('at %d mph, %s is as tabled', (windMph, key, expected) => {
    for (const [i, name] of NAMES.entries())
      expect(Math.abs(rowOf(tables[windMph], name)[key] - expected[i])).toBeLessThan(
        expected[i] < 100 ? 0.06 : 0.55,
      );
  });

  test.each(['regression-7', 'blackman-7'])('%s scores the same as its matrix', (name) => {
    for (const [key, value] of Object.entries(scoreFilter(matrixOf(name, 64), trees(17))))
      expect(value).toBeCloseTo(rowOf(tables[17], name)[key], 3);
  });

  test('a family is listed until it meets the floor, and further for wider clutter', () => {
    const orders = (rows) => rows.filter(({ family }) => family === 'regression');
    expect(orders(tables[10]).map(({ filter }) => filter)).toEqual(
      range(9).map((order) => `regression-${order}`),
    );
    const slow = orders(filterTable(trees(17), { prtMs: 3 }));
    expect(slow.length).toBeGreaterThan(15);
    const floorOnly = { ...trees(17), R: 1e12 };
    expect(orders(filterTable(floorOnly, { prtMs: 3 })).length).toBe(slow.length);
  });

  test('the mildest filter of each family is the first that reaches the target', () => {
    const names = (targetDb) =>
      mildest(tables[17], (row) => row.suppressionDb, targetDb).map(({ row }) => row?.filter);
    expect(names(40)).toEqual(['regression-4', 'hann-5', 'blackman-5']);
    expect(names(60)).toEqual([undefined, undefined, undefined]);
    expect(() => names(-3)).toThrow(/from 1 to 200 dB, not -3/);
  });

  test.each([0.05, 18, 300])('rotation at %d°/s turns a DC line into a Gaussian', (rotationDegPerS) => {
    const tower = { ...trees(10), R: 1e30, c: Infinity };
    const widthMps = (rotationDegPerS * 0.094 * Math.sqrt(Math.LN2)) / (2 * Math.PI * 1.5);
    const correlation = (lag) => Math.exp(-0.5 * ((Math.PI * widthMps * lag) / NYQUIST_MPS) ** 2);
    const rows = filterTable(tower, { pulses: 16, rotationDegPerS });
    const meanKept = sum(range(16).flatMap((m) => range(16).map((n) => correlation(m - n)))) / 256;
    expect(rows[0].suppressionDb).toBeCloseTo(-db(1 - meanKept), 1);
    for (const row of rows) expect(Math.abs(row.suppressionDb - row.gaussianSuppressionDb)).toBeLessThan(0.1);
  });

  test('the command gives the table, the choice and the antenna', () => {
    const { text, csv, json } = modelFilterOutput(trees(17), {});
    expect(text).toMatch(
      /64 pulses.*still antenna[^]*regression-3 +39\.0 +40\.1 +72\.6[^]*40 dB: regression-4, hann-5 and/,
    );
    expect(csv).toMatch(/^filter,suppression_db,.*weather_loss_db,passband_mps\nregression-0,16\.\d+,/);
    expect(json.mildest_filters).toEqual({
      regression: 'regression-4',
      hann: 'hann-5',
      blackman: 'blackman-5',
    });
    expect(modelFilterOutput(trees(17), { filterPulses: 16, suppressionDb: 60 }).text).toMatch(
      /None of these reaches 60 dB/,
    );
  });
});

describe("a user's matrix", () => {
  const weather = Math.exp(-0.5 * ((Math.PI * 2) / NYQUIST_MPS) ** 2);
  const canceller = range(7).map((row) =>
    range(8).map((n) => ((n === row) - (n === row + 1)) * Math.SQRT1_2),
  );

  // Its response is 1 − cos(πv / Nyquist velocity).
  test('a two-pulse canceller costs what its closed form says', () => {
    const { weatherLossDb, passbandMps } = scoreFilter(canceller, trees(10));
    expect(weatherLossDb).toBeCloseTo(-db(1 - weather), 6);
    expect(passbandMps).toBeCloseTo((NYQUIST_MPS / Math.PI) * Math.acos((1 - 10 ** -0.1) / weather), 2);
  });

  test.each([0.3, -0.3])('a complex one with its notch at %d rad a pulse is judged on both sides', (turn) => {
    const part = (wave) => canceller.map((row) => row.map((value, n) => value * wave(-turn * n)));
    const score = scoreFilter({ real: part(Math.cos), imaginary: part(Math.sin) }, { ...trees(10), R: 1e12 });
    expect(score.suppressionDb).toBeCloseTo(-db(1 - Math.cos(turn)), 4);
    expect(score.passbandMps).toBeCloseTo(
      (NYQUIST_MPS / Math.PI) * (0.3 + Math.acos((1 - 10 ** -0.1) / weather)),
      2,
    );
  });

  test('a filter that never passes the weather has no passband', () => {
    expect(scoreFilter([[0.25, 0.25, 0.25, 0.25]], trees(10)).passbandMps).toBeNaN();
  });

  test.each([
    [[1, -1, 0, 0], /array of rows/],
    [undefined, /array of rows/],
    [[[1, 0, 0, 0], [1]], /4 numbers in row 0, but 1 in row 1/],
    [[[1, 0, NaN, 0]], /row 0, column 2, not NaN/],
    [{ real: canceller, imaginary: canceller.slice(1) }, /7 × 8, but its imaginary part is 6 × 8/],
  ])('%j is refused', (matrix, message) => {
    expect(() => scoreFilter(matrix, trees(10))).toThrow(message);
  });
});

test('pulses and spectra that make no sense are refused', () => {
  for (const pulses of [0, 1, 32.5, NaN, 1e6])
    expect(() => filterTable(trees(10), { pulses })).toThrow(/whole number of pulses/);
  expect(() => filterTable({ ...trees(10), b: NaN })).toThrow(/no finite b/);
  expect(() => bandTable(128, 256)).toThrow(/at most 64 pulses/);
});

test("the bank's costs are those of a sum over the weather's spectrum", () => {
  const { filters, at } = filterBank(32);
  const index = filters.findIndex(({ name }) => name === 'hann-5');
  const lossDb = (meanMps) =>
    -db(
      sum(
        range(81).map(
          (i) => at((meanMps + (i - 40) / 4) / 2 / NYQUIST_MPS)[index] * Math.exp(-((i - 40) ** 2) / 128),
        ),
      ) / Math.sqrt(128 * Math.PI),
    );
  const { weatherLossDb, passbandMps } = bankCosts(32)(NYQUIST_MPS)[index];
  expect(weatherLossDb).toBeCloseTo(lossDb(0), 2);
  expect(lossDb(passbandMps)).toBeCloseTo(1, 1);
});

describe('from a banded periodogram', () => {
  const POINTS = 4096;
  const gates = (spectrum) => range(12).map((seed) => simulateGate(spectrum, { seed, clutterDb: 130 }));
  const SAMPLES = {
    'a breeze': gates(trees(10)),
    'a strong wind on a radar with a low floor': gates({ ...trees(17), c: 95 }),
  };

  test.each(Object.keys(SAMPLES).flatMap((name) => [16, 64, 128].map((pulses) => [name, pulses])))(
    'in %s, filters on %d pulses leave what they leave of the samples',
    (name, pulses) => {
      const table = bandTable(pulses, POINTS);
      const power = new Float64Array(POINTS);
      for (const iq of SAMPLES[name]) addPeriodogram(power, iq, 0, 2, 1);
      const spectrum = emptySpectrum(table.bands, 1);
      addToBands(spectrum, power, 1);
      const levels = table.bands.widths.map((_, band) => folded(spectrum, band));
      const shares = sharesLeft(table, power[0] + power[1] + power[POINTS - 1], levels);
      for (const filter of [
        'regression-0',
        'regression-3',
        'regression-7',
        'hann-1',
        'hann-5',
        'blackman-7',
      ]) {
        const matrix = matrixOf(filter, pulses);
        const energies = SAMPLES[name].map((iq) => applied(matrix, iq));
        const share = sum(energies.map(([, after]) => after)) / sum(energies.map(([before]) => before));
        expect(
          Math.abs(db(shares[table.filters.findIndex((each) => each.name === filter)] / share)),
          filter,
        ).toBeLessThan(0.3);
      }
    },
  );
});
