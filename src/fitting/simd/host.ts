import { blank } from '../../arrays.js';
import { memo } from '../../memo.js';
import type { Bands } from '../../spectrum/bands.js';
import { instantiate, type Exports } from '../../wasm.js';
import { dispersionOf, VARIANCE_INFLATION, type FoldedSpectrum } from '../folded.js';
import type { Optimum } from '../optimum.js';
import type { Restraint } from '../problem.js';
import { KERNEL_BASE64 } from './binary.generated.js';
import { FITTING } from '../thresholds.js';

type BandTable = 'inner' | 'outer' | 'weights' | 'power' | 'background' | 'expected';
type Vector = 'current' | 'lower' | 'shift' | 'restraints';
type Kernel = Exports<'maximise'> & Record<BandTable | Vector | 'MAX_BANDS', { value: number }>;

// The layouts of scoring.as.ts.
const COORDINATES = 5;
const RESTRAINT_LENGTH = COORDINATES + 3;
const MAX_RESTRAINTS = 16;
/** Keeps a band's power within the range of single precision. */
const MAX_POWER = 1e25;

function copyOf(view: Float32Array | Float64Array, length: number): number[] {
  const values = blank(length);
  for (let i = 0; i < length; i++) values[i] = view[i];
  return values;
}

/** Moves values in and out of the kernel, whose memory never grows. */
class Host {
  private readonly kernel = instantiate(KERNEL_BASE64) as Kernel;
  private readonly power = this.table('power');
  private readonly background = this.table('background');
  private readonly weights = this.table('weights');
  private readonly expected = this.table('expected');
  private readonly current = this.vector('current', COORDINATES + 2);
  private readonly lower = this.vector('lower', COORDINATES ** 2);
  private readonly shift = this.vector('shift', COORDINATES);
  private readonly restraints = this.vector('restraints', MAX_RESTRAINTS * RESTRAINT_LENGTH);
  /** What the kernel holds now, which the next gate seldom changes. */
  private heldCentres?: Float64Array;
  private readonly heldRestraints: Restraint[] = [];

  private table(name: BandTable): Float32Array {
    return new Float32Array(this.kernel.memory.buffer, this.kernel[name].value, this.kernel.MAX_BANDS.value);
  }

  private vector(name: Vector, length: number): Float64Array {
    return new Float64Array(this.kernel.memory.buffer, this.kernel[name].value, length);
  }

  private loadBands(bands: Bands): void {
    this.heldCentres = bands.centres;
    this.table('inner').set(bands.centres.map((centre, band) => centre - bands.spreads[band]));
    this.table('outer').set(bands.centres.map((centre, band) => centre + bands.spreads[band]));
    // The last vector's spare lanes have no weight, but must stay finite.
    this.weights.fill(0);
    for (const name of ['inner', 'outer', 'power'] as const) this.table(name).fill(1, bands.count);
  }

  private loadRestraint(restraint: Restraint, index: number): void {
    const at = index * RESTRAINT_LENGTH;
    this.heldRestraints[index] = restraint;
    this.restraints.set(restraint.weights, at);
    this.restraints[at + COORDINATES] = restraint.target;
    this.restraints[at + COORDINATES + 1] = restraint.spread;
    this.restraints[at + COORDINATES + 2] = restraint.side;
  }

  optimum(spectrum: FoldedSpectrum, restraints: readonly Restraint[], start: readonly number[]): Optimum {
    const { bands, binMps, power, background } = spectrum;
    if (bands.centres !== this.heldCentres) this.loadBands(bands);
    for (let i = 0; i < restraints.length; i++)
      if (restraints[i] !== this.heldRestraints[i]) this.loadRestraint(restraints[i], i);
    for (let band = 0; band < bands.count; band++) {
      this.power[band] = Math.min(power[band], MAX_POWER);
      this.background[band] = background ? Math.min(background[band], MAX_POWER) : 0;
      this.weights[band] = bands.weights[band];
    }
    for (let i = 0; i < COORDINATES; i++) this.current[i] = start[i];
    this.kernel.maximise(
      bands.count,
      binMps,
      dispersionOf(spectrum),
      VARIANCE_INFLATION,
      restraints.length,
      FITTING.mostSteps,
      FITTING.longestStepLn,
      FITTING.settledDeviance,
      FITTING.leastGain,
      FITTING.stalledDeviance,
    );
    return {
      coordinates: copyOf(this.current, COORDINATES),
      objective: this.current[COORDINATES],
      promised: this.current[COORDINATES + 1],
      expected: copyOf(this.expected, bands.count),
      lower: copyOf(this.lower, COORDINATES ** 2),
      medianBias: copyOf(this.shift, COORDINATES),
    };
  }
}

const hostOfThread = memo<void, Host>(() => new Host());

/** The optimum for the quadratic shape, from the SIMD kernel. */
export function simdOptimum(
  spectrum: FoldedSpectrum,
  restraints: readonly Restraint[],
  start: readonly number[],
): Optimum {
  return hostOfThread().optimum(spectrum, restraints, start);
}
