import { DB_PER_LN, toDb } from '../decibels.js';
import { memo } from '../memo.js';
import type { BandedSpectrum, Bands } from '../spectrum/bands.js';
import { instantiate, type Exports } from '../wasm.js';
import { KERNEL_BASE64 } from './kernel/binary.generated.js';

// The likelihood method. Its arithmetic is in kernel/, starting from scoring.as.ts; this file moves values in and out.

/** What a spectrum shows before any fit. Levels are linear, in the periodogram's units. */
export interface Survey {
  floor: number;
  /** The mean of the four bins on each side of the DC line. */
  near: number;
  /** The strongest band, and the highest bin, beyond the first eight bands. */
  away: number;
  highestBin: number;
  asymmetrySigma: number;
  /** The level at about 0.7 of the Nyquist velocity over that in the last band. A floor has 1. */
  tilt: number;
}

/** Levels are linear, in the periodogram's units. Slopes are in dB per bin. */
export interface LikelihoodFit {
  peak: number;
  b: number;
  S: number;
  floor: number;
  /** Height of the knee above the floor, dB. */
  kneeDb: number;
  /** Standard errors; NaN unless the fit converged within its bounds. */
  bError: number;
  fError: number;
  deviance: number;
  misfitSigma: number;
  lineDb: number;
  converged: boolean;
  atBound: boolean;
}

const TABLES = ['centres', 'spreads', 'widths', 'independent'] as const;
type Address = (typeof TABLES)[number] | 'edges' | 'values' | 'expected' | 'results';

class Kernel {
  readonly exports = instantiate(KERNEL_BASE64) as Exports<'survey' | 'fit' | 'evaluate'> &
    Record<Address, { value: number }>;
  private readonly buffer = this.exports.memory.buffer;
  readonly results = new Float64Array(this.buffer, this.exports.results.value);
  readonly expected = new Float32Array(this.buffer, this.exports.expected.value);
  private readonly values = new Float64Array(this.buffer, this.exports.values.value);
  private bands?: Bands;

  use(bands: Bands): this {
    if (bands === this.bands) return this;
    this.bands = bands;
    for (const name of TABLES) {
      // The last vector's spare lanes repeat the last band, with no width.
      const table = new Float32Array(this.buffer, this.exports[name].value, bands.count + 4);
      table.fill(name === 'widths' ? 0 : bands[name][bands.count - 1]).set(bands[name]);
    }
    new Int32Array(this.buffer, this.exports.edges.value).set(bands.edges);
    return this;
  }

  load(spectrum: BandedSpectrum): this {
    this.use(spectrum.bands).values.set(spectrum.values);
    return this;
  }
}

const kernel = memo<void, Kernel>(() => new Kernel());

export function surveyOf(spectrum: BandedSpectrum): Survey {
  const { exports, results } = kernel().load(spectrum);
  exports.survey(spectrum.bands.count, spectrum.averages);
  return {
    floor: results[0],
    near: results[1],
    away: results[2],
    highestBin: results[3],
    asymmetrySigma: results[4],
    tilt: results[5],
  };
}

/** Maximises the Whittle likelihood of eq 3 plus a floor. `floor` is a first estimate. */
export function fitLikelihood(spectrum: BandedSpectrum, floor: number, kneeDb: number): LikelihoodFit {
  const { exports, results } = kernel().load(spectrum);
  exports.fit(spectrum.bands.count, spectrum.averages, floor, kneeDb / DB_PER_LN);
  return {
    peak: results[0],
    b: DB_PER_LN * results[1],
    S: DB_PER_LN * results[2],
    floor: results[3],
    kneeDb,
    bError: DB_PER_LN * results[4],
    fError: DB_PER_LN * results[5],
    deviance: results[6],
    misfitSigma: results[7],
    lineDb: toDb(results[8]),
    converged: results[9] === 1,
    atBound: results[10] === 1,
  };
}

/** The model of unit peak with its floor, as the window and the bands show it. Slopes are in dB per bin. */
export function expectedBands(
  bands: Bands,
  { b, S, c, P0 }: Record<'b' | 'S' | 'c' | 'P0', number>,
): Float32Array {
  const { exports, expected } = kernel().use(bands);
  exports.evaluate(0, b / DB_PER_LN, S / DB_PER_LN, -c / DB_PER_LN, (P0 + c) / DB_PER_LN, bands.count);
  return expected.slice(0, bands.count);
}
