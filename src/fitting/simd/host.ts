import { memo } from '../../memo.js';
import type { Bands } from '../../spectrum/bands.js';
import { instantiate, type Exports } from '../../wasm.js';
import type { FoldedSpectrum } from '../folded.js';
import type { Likelihood } from '../whittle.js';
import { KERNEL_BASE64 } from './binary.generated.js';

type Table = 'inner' | 'outer' | 'weights' | 'power' | 'expected' | 'gradients';
type Kernel = Exports<'model' | 'sums'> &
  Record<Table | 'score' | 'information' | 'MAX_BANDS', { value: number }>;

const COORDINATES = 5;
/** Keeps a band's power within the range of single precision. */
const MAX_POWER = 1e25;

function copyOf(view: Float32Array | Float64Array, length: number): number[] {
  const values = new Array<number>(length);
  for (let i = 0; i < length; i++) values[i] = view[i];
  return values;
}

/** Moves values in and out of the kernel, whose memory never grows. */
class Host {
  private readonly kernel = instantiate(KERNEL_BASE64) as Kernel;
  private readonly power = this.table('power');
  readonly expected = this.table('expected');
  readonly gradients = Array.from({ length: COORDINATES }, (_, row) => this.table('gradients', row));
  readonly score = new Float64Array(this.kernel.memory.buffer, this.kernel.score.value, COORDINATES);
  readonly information = new Float64Array(
    this.kernel.memory.buffer,
    this.kernel.information.value,
    COORDINATES ** 2,
  );
  readonly sums = this.kernel.sums;
  private bands?: Bands;
  private spectrum?: FoldedSpectrum;

  private table(name: Table, row = 0): Float32Array {
    const { memory, MAX_BANDS } = this.kernel;
    return new Float32Array(
      memory.buffer,
      this.kernel[name].value + 4 * row * MAX_BANDS.value,
      MAX_BANDS.value,
    );
  }

  private load(spectrum: FoldedSpectrum): void {
    const { bands, power } = (this.spectrum = spectrum);
    for (let band = 0; band < bands.count; band++) this.power[band] = Math.min(power[band], MAX_POWER);
    if (bands === this.bands) return;
    this.bands = bands;
    this.table('inner').set(bands.centres.map((centre, band) => centre - bands.spreads[band]));
    this.table('outer').set(bands.centres.map((centre, band) => centre + bands.spreads[band]));
    this.table('weights').fill(0).set(bands.weights);
    // The last vector's spare lanes have no weight, but must stay finite.
    for (const name of ['inner', 'outer', 'power'] as const) this.table(name).fill(1, bands.count);
  }

  evaluate(spectrum: FoldedSpectrum, at: readonly number[]): void {
    if (spectrum !== this.spectrum) this.load(spectrum);
    const dbPerBin = Math.exp(at[2]) * spectrum.binMps;
    this.kernel.model(at[0], at[1], dbPerBin, Math.exp(at[3]), at[4], spectrum.bands.count);
  }
}

const hostOfThread = memo<void, Host>(() => new Host());

/** The likelihood of the quadratic shape, from the SIMD kernel. */
export function simdLikelihood(spectrum: FoldedSpectrum): Likelihood {
  const host = hostOfThread();
  const { count } = spectrum.bands;
  return {
    model(coordinates) {
      host.evaluate(spectrum, coordinates);
      return {
        expected: copyOf(host.expected, count),
        gradients: host.gradients.map((row) => copyOf(row, count)),
      };
    },
    sums(coordinates) {
      host.evaluate(spectrum, coordinates);
      const objective = host.sums(count);
      return {
        objective,
        score: copyOf(host.score, COORDINATES),
        information: copyOf(host.information, COORDINATES ** 2),
      };
    },
  };
}
