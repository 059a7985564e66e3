import { binMps } from '../model/dc.js';
import type { AcShape } from '../model/shape.js';
import type { BandedSpectrum, SpectrumSet } from '../spectrum/bands.js';
import { DETECTION } from '../spectrum/engine.js';
import { HANN_NOISE_BANDWIDTH_BINS } from '../spectrum/window.js';
import { kernelFor, kernelOn, type Host } from './simd/host.js';
import type { FitOptions } from './options.js';
import type { ParabolaFit } from './paper.js';
import { STATUSES, type Status } from '../gates/status.js';

// Fits gates and judges them. The rules are in kernel/gate.as.ts and kernel/screen.as.ts.

/** One gate's fit, in dB and m/s. A value that the gate does not have is NaN. */
export interface GateFit extends AcShape {
  status: Status;
  c: number;
  d: number;
  /** DC power over AC peak density, m/s. */
  R: number;
  /** Mean |I + jQ|². */
  powerDb: number;
  /** |mean of I + jQ|², which is the DC power if the line is steady. */
  steadyDb: number;
  /** Periodogram levels, on a scale where white noise reads its own power. */
  zeroBinDb: number;
  peakDb: number;
  floorDb: number;
  /** How far the spectrum still falls over the last third of the way to the Nyquist velocity. */
  tiltDb: number;
  /** Standard errors. */
  bError: number;
  fError: number;
  misfitSigma: number;
  asymmetrySigma: number;
  lineDb: number;
  /** 1 if a parameter is on its bound, or the root for S was clamped; else 0. */
  clamped: number;
}

/** In the order of GateFit in kernel/records.as.ts. */
// prettier-ignore
export const FIT_FIELDS = [
  'status', 'a', 'b', 'c', 'd', 'f', 'S', 'P0', 'v0', 'R', 'powerDb', 'steadyDb', 'zeroBinDb', 'peakDb', 'floorDb',
  'tiltDb', 'bError', 'fError', 'misfitSigma', 'asymmetrySigma', 'lineDb', 'clamped',
] as const satisfies (keyof GateFit)[];

/** Gates' fits by column. `status` holds positions in STATUSES. */
export type FitColumns = Record<keyof GateFit, Float64Array>;

/** One beam's gates, by column. Powers are linear. */
export interface MeasuredGates {
  power: Float64Array;
  steady: Float64Array;
  /** Each gate's place in `spectra`; −1 if it has no echo. */
  echo: Int32Array;
  spectra: SpectrumSet;
}

export interface GateInputs {
  gates: MeasuredGates;
  /** The gates to fit. */
  window: Int32Array;
  nyquistMps: number;
  /** Receiver noise, linear; 0 if unknown. */
  noise: number;
  /** By gate, for the paper's method, which needs single bins and so is fitted while the samples are at hand. */
  parabolas?: ReadonlyMap<number, ParabolaFit | undefined>;
  /** Lets a noise-limited gate find its own knee: the true floor is hidden, and with it the knee's place. */
  freeKnee?: boolean;
}

/** In the order of Options in kernel/records.as.ts. */
function useOptions(kernel: Host, options: FitOptions): void {
  const { q0Db, minAcDb, minFloorDb, maxMisfitSigma, maxAsymmetrySigma, maxLineDb, method } = options;
  const values = [
    q0Db,
    minAcDb,
    minFloorDb,
    maxMisfitSigma,
    maxAsymmetrySigma,
    maxLineDb,
    Number(method === 'paper'),
    DETECTION,
  ];
  kernel.doubles('options', values.length).set(values);
}

/** In the order of Parabola there. */
function parabolaValues({ window, parabolas }: GateInputs): Float64Array {
  const values = new Float64Array(4 * window.length).fill(NaN);
  window.forEach((gate, row) => {
    const own = parabolas?.get(gate);
    if (own) values.set([own.peak, own.a, own.b, Number(own.converged)], 4 * row);
  });
  return values;
}

/** Whether a gate gets as far as a fit. */
export function isWorthFitting(spectrum: BandedSpectrum, options: FitOptions): boolean {
  const kernel = kernelOn(spectrum);
  useOptions(kernel, options);
  kernel.calls.surveySpectrum(spectrum.bands.count, spectrum.averages);
  return STATUSES[kernel.calls.screen(spectrum.zeroBin)] === 'ok';
}

/** A row for each gate of the window. The columns last until the next fit of any kind. */
export function fitGates(inputs: GateInputs, options: FitOptions): FitColumns {
  const { gates, window, nyquistMps, noise, freeKnee = false } = inputs;
  const { bands, averages, values, zeroBins } = gates.spectra;
  const rows = window.length;
  const kernel = kernelFor(bands);
  useOptions(kernel, options);
  const stepMps = binMps({ points: bands.points, nyquistMps });
  kernel.calls.useBeam(bands.count, averages, stepMps, HANN_NOISE_BANDWIDTH_BINS, noise, Number(freeKnee));
  const out = kernel.space(8 * FIT_FIELDS.length * rows);
  kernel.calls.fitGates(
    kernel.copy(values),
    kernel.copy(zeroBins),
    bands.count,
    kernel.copy(gates.echo),
    kernel.copy(gates.power),
    kernel.copy(gates.steady),
    kernel.copy(window),
    rows,
    options.method === 'paper' ? kernel.copy(parabolaValues(inputs)) : 0,
    out,
  );
  return Object.fromEntries(
    FIT_FIELDS.map((name, i) => [name, kernel.doubles(out + 8 * i * rows, rows)]),
  ) as FitColumns;
}
