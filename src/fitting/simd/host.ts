import { memo } from '../../memo.js';
import type { BandedSpectrum, Bands } from '../../spectrum/bands.js';
import { hannResponse } from '../../spectrum/window.js';
import { instantiate, reserve, type Exports } from '../../wasm.js';
import { KERNEL_BASE64 } from './binary.generated.js';

const TABLES = ['centres', 'spreads', 'widths', 'independent'] as const;
type Address = (typeof TABLES)[number] | 'edges' | 'expected' | 'fit' | 'options' | 'response';
// prettier-ignore
type Call = 'useSpectrum' | 'useBeam' | 'floorOf' | 'findFloors' | 'surveySpectrum' | 'screen' | 'evaluate' | 'fitLikelihood' | 'fitGates';

/** Moves values in and out of the fitting kernel. A view of its memory lasts until the next `space` or `copy`. */
export class Host {
  readonly calls = instantiate(KERNEL_BASE64) as Exports<Call> & Record<Address, { value: number }>;
  private readonly start = this.calls.memory.buffer.byteLength;
  private end = this.start;
  private bands?: Bands;

  constructor() {
    // At the steps of kernel/dc-line.as.ts.
    this.doubles('response', 16).set(Array.from({ length: 16 }, (_, i) => hannResponse((i + 0.5) / 8)));
  }

  /** Frees all space, and makes these the kernel's bands. */
  begin(bands: Bands): this {
    this.end = this.start;
    if (bands === this.bands) return this;
    this.bands = bands;
    // The last vector's spare lanes repeat the last band, with no width.
    for (const name of TABLES)
      this.singles(name, bands.count + 4)
        .fill(name === 'widths' ? 0 : bands[name][bands.count - 1])
        .set(bands[name]);
    new Int32Array(this.calls.memory.buffer, this.calls.edges.value).set(bands.edges);
    return this;
  }

  /** Returns the address. */
  space(bytes: number): number {
    const at = this.end;
    this.end += 8 * Math.ceil(bytes / 8);
    reserve(this.calls.memory, this.end);
    return at;
  }

  copy(values: Float64Array | Int32Array): number {
    const at = this.space(values.byteLength);
    new Uint8Array(this.calls.memory.buffer, at).set(
      new Uint8Array(values.buffer, values.byteOffset, values.byteLength),
    );
    return at;
  }

  doubles(at: Address | number, length: number): Float64Array {
    return new Float64Array(
      this.calls.memory.buffer,
      typeof at === 'number' ? at : this.calls[at].value,
      length,
    );
  }

  singles(at: Address, length: number): Float32Array {
    return new Float32Array(this.calls.memory.buffer, this.calls[at].value, length);
  }
}

const host = memo<void, Host>(() => new Host());

/** This thread's kernel, ready for spectra in these bands. */
export function kernelFor(bands: Bands): Host {
  return host().begin(bands);
}

/** The same, with one spectrum in use. */
export function kernelOn({ bands, values }: BandedSpectrum): Host {
  const kernel = kernelFor(bands);
  kernel.calls.useSpectrum(kernel.copy(values));
  return kernel;
}
