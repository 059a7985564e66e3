// A second simulator, written from the paper's equations with none of the product's code.
import FFT from 'fft.js';

export function generator(seed) {
  let state = seed;
  const uniform = () => (state = (state * 48271) % 2147483647) / 2147483647;
  return { uniform, normal: () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform()) };
}

/** The AC part over its peak, linear: the parabola until it first falls to P0, then its tangent. */
export function acShape({ b, f, c, P0 = 15 - c }, v) {
  const a = (2 * f * (f - b)) / P0;
  const v0 = (b - Math.sqrt(b * b + 2 * a * P0)) / a;
  const u = Math.min(Math.abs(v), v0);
  return 10 ** ((-b * u + (a * u * u) / 2 + (a * v0 - b) * (Math.abs(v) - u)) / 10);
}

/** One gate's I/Q, for an AC peak density of `peak` per m/s. `extra` adds any other density. */
export function clutterSeries(
  truth,
  random,
  { pulses = 4096, nyquist = 29.375, peak = 1e8, noise = 1, extra = () => 0 } = {},
) {
  const size = 2 ** Math.ceil(Math.log2(3 * Math.max(pulses, 4096)));
  const step = (2 * nyquist) / size;
  const spectrum = new Float64Array(2 * size);
  for (let k = 0; k < size; k++) {
    const v = (k < size / 2 ? k : k - size) * step;
    const amplitude =
      size *
      Math.sqrt((step * (peak * (acShape(truth, v) + 10 ** (-truth.c / 10)) + extra(v)) + noise / size) / 2);
    spectrum[2 * k] = amplitude * random.normal();
    spectrum[2 * k + 1] = amplitude * random.normal();
  }
  const series = new Float64Array(2 * size);
  new FFT(size).inverseTransform(series, spectrum);
  const steady = Math.sqrt(peak * (10 ** (truth.dn / 10) - 1));
  return series.slice(0, 2 * pulses).map((value, i) => value + steady * (i % 2 ? 0.6 : 0.8));
}

export function addTone(iq, amplitude, cyclesPerPulse) {
  return iq.map(
    (value, i) => value + amplitude * (i % 2 ? Math.sin : Math.cos)(2 * Math.PI * cyclesPerPulse * (i >> 1)),
  );
}
