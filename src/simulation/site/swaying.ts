import FFT from 'fft.js';
import { memo } from '../../memo.js';
import { Random } from '../../statistics/random.js';

// Clutter with no spectrum assumed. Turbulence shakes damped springs, and each one's motion turns its echo's phase.

export interface Scatterer {
  /** From 0, a twig, to just under 1, a trunk. Larger ones echo more, and sway less and more slowly. */
  size: number;
  amplitude: number;
  /** The rms turn of its echo's phase. */
  swayRad: number;
  /** Its echo's phase at rest. */
  phaseRad: number;
}

const SIZES = 32;
/** Each size has one motion at least this long, and a scatterer starts anywhere in it. That saves a transform for each. */
const MOTION_S = 50;
const MOST_MOTION_POINTS = 2 ** 20;
const TWIG_HZ = 4;
const TRUNK_HZ = 0.4;
const DAMPING_RATIO = 0.25;
/** Above this frequency the wind's power falls as Kolmogorov's f^(−5/3). */
const TURBULENCE_HZ = 0.15;
const TABLE_POINTS = 2048;

/** The power spectrum of a scatterer's displacement, to within a factor. */
export function swayPower(size: number, hz: number): number {
  const tuning = hz / (TWIG_HZ * (TRUNK_HZ / TWIG_HZ) ** size);
  return (1 + hz / TURBULENCE_HZ) ** (-5 / 3) / ((1 - tuning ** 2) ** 2 + (2 * DAMPING_RATIO * tuning) ** 2);
}

/** A cell's scatterers, of unit power together. `swayRad` is the median sway of the small ones. */
export function drawScatterers(count: number, swayRad: number, random: Random): Scatterer[] {
  const scatterers = Array.from({ length: count }, () => {
    const size = (Math.floor(random.uniform(0, SIZES)) + 0.5) / SIZES;
    return {
      size,
      amplitude: Math.exp(2 * size),
      swayRad: swayRad * (1.2 - size) * Math.exp(0.5 * random.normal()),
      phaseRad: random.uniform(0, 2 * Math.PI),
    };
  });
  const norm = Math.hypot(...scatterers.map(({ amplitude }) => amplitude));
  return scatterers.map((each) => ({ ...each, amplitude: each.amplitude / norm }));
}

/** For a PRT and a length, each size's periodic motion, of unit variance and with exactly the spectrum of swayPower. */
const motions = memo((prtMs: number) =>
  memo((points: number) => {
    const fft = new FFT(points);
    const [spectrum, series] = [new Float64Array(2 * points), new Float64Array(2 * points)];
    return memo((size: number) => {
      const random = new Random(1, 'motion', size);
      let variance = 0;
      for (let k = 1; k < points / 2; k++) {
        const power = swayPower(size, (1000 * k) / prtMs / points);
        const phase = random.uniform(0, 2 * Math.PI);
        spectrum[2 * k] = Math.sqrt(power) * Math.cos(phase);
        spectrum[2 * k + 1] = Math.sqrt(power) * Math.sin(phase);
        variance += power / 2;
      }
      fft.transform(series, spectrum);
      return new Float32Array(points).map((_, i) => series[2 * i] / Math.sqrt(variance));
    });
  }),
);

/** Cosines and sines around the circle, interleaved. */
const CIRCLE = Float64Array.from({ length: 2 * TABLE_POINTS }, (_, i) =>
  (i % 2 ? Math.sin : Math.cos)((2 * Math.PI * (i >> 1)) / TABLE_POINTS),
);

function addEcho(
  iq: Float64Array,
  amplitude: number,
  { swayRad, phaseRad }: Scatterer,
  motion: Float32Array,
  start: number,
): void {
  const stepRad = (2 * Math.PI) / TABLE_POINTS;
  const [rest, sway, last] = [phaseRad / stepRad, swayRad / stepRad, motion.length - 1];
  for (let i = 0; i < iq.length; i += 2) {
    // A table and a first-order correction are several times as quick as Math.cos and Math.sin, and right to −110 dB.
    const steps = rest + sway * motion[(start + (i >> 1)) & last];
    const nearest = Math.floor(steps + 0.5);
    const beyondRad = (steps - nearest) * stepRad;
    const at = 2 * (nearest & (TABLE_POINTS - 1));
    iq[i] += amplitude * (CIRCLE[at] - beyondRad * CIRCLE[at + 1]);
    iq[i + 1] += amplitude * (CIRCLE[at + 1] + beyondRad * CIRCLE[at]);
  }
}

/** Adds the echoes of a cell's scatterers to an interleaved series. */
export function addSwaying(
  iq: Float64Array,
  scatterers: Scatterer[],
  power: number,
  prtMs: number,
  random: Random,
): void {
  const wanted = Math.max(iq.length, Math.min((1000 * MOTION_S) / prtMs, MOST_MOTION_POINTS));
  const points = 2 ** Math.ceil(Math.log2(wanted));
  for (const scatterer of scatterers) {
    const motion = motions(prtMs)(points)(scatterer.size);
    addEcho(
      iq,
      Math.sqrt(power) * scatterer.amplitude,
      scatterer,
      motion,
      Math.floor(random.uniform(0, points)),
    );
  }
}
