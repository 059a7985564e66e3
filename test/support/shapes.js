// Spectra of several shapes for simulated sectors, and their true notches and widths by direct integration.
import { evaluateConstants } from '../../src/model/constants.ts';
import { PUBLISHED } from '../../src/model/published.ts';
import { acShape } from './independent.js';

export const MEASURES = ['notch20Mps', 'notch30Mps', 'notch40Mps', 'measuredWidthMps'];

/** It gives every shape its floor and DC line. */
const BREEZE = evaluateConstants(PUBLISHED, { foliage: 'full', terrain: 'urban', windMph: 10 });
const NYQUIST_MPS = 29.375;

/** `best` is the shape that should be named, where the truth is one of those compared. */
export const TRUE_SHAPES = {
  quadratic: { best: 'quadratic' },
  exponential: { acPower: (v) => Math.exp(-8 * v), best: 'exponential' },
  'power law, n = 3.5': { acPower: (v) => 1 / (1 + (v / 0.08) ** 3.5), best: 'power_law' },
  'power law, n = 5': { acPower: (v) => 1 / (1 + (v / 0.15) ** 5), best: 'power_law' },
  gaussian: { acPower: (v) => Math.exp(-0.5 * (v / 0.15) ** 2), best: 'gaussian' },
  'two slopes': { acPower: (v) => 0.08 * Math.exp(-6 * v) + 0.92 * Math.exp(-32 * v) },
  'quadratic with gusts': { gustDepth: 0.5, best: 'quadratic' },
};

export function shapedSector(name) {
  const { acPower, gustDepth } = TRUE_SHAPES[name];
  return { spectrum: BREEZE, acPower, gustDepth };
}

/** The notches and the width of an AC shape of unit peak with a DC line of R m/s. */
export function integrate(acPower, R) {
  const step = 0.0005;
  const speeds = Array.from({ length: NYQUIST_MPS / step }, (_, i) => NYQUIST_MPS - (i + 0.5) * step);
  let [sum, second] = [0, 0];
  const beyond = speeds.map((v) => {
    const power = 2 * step * acPower(v);
    second += power * v * v;
    return (sum += power);
  });
  const notch = (db) => speeds[beyond.findIndex((power) => power >= (sum + R) * 10 ** (-db / 10))];
  return {
    notch20Mps: notch(20),
    notch30Mps: notch(30),
    notch40Mps: notch(40),
    measuredWidthMps: Math.sqrt(second / (sum + R)),
  };
}

const known = new Map();

export function trueMeasuresOf(name) {
  const { acPower = (v) => acShape(BREEZE, v), gustDepth = 0 } = TRUE_SHAPES[name];
  // A gust of strength u stretches the spectrum u times and gives it u² times the power.
  const gusts = gustDepth
    ? Array.from({ length: 16 }, (_, i) => 1 + gustDepth * Math.sin((Math.PI * i) / 8))
    : [1];
  const overTime = (v) =>
    gusts.reduce((sum, u) => sum + u * acPower(v / u), 0) / gusts.length / (1 + gustDepth ** 2 / 2);
  if (!known.has(name)) known.set(name, integrate(overTime, BREEZE.R));
  return known.get(name);
}
