import { InputError } from './errors.js';

const PAGE_BYTES = 65536;

interface Memory {
  buffer: ArrayBuffer;
  grow(pages: number): number;
}

export type Exports<Functions extends string> = Record<Functions, (...values: number[]) => number> & {
  memory: Memory;
};

// Node's type declarations leave WebAssembly to the browser library, which this project does not load.
declare const WebAssembly: {
  validate(bytes: Uint8Array): boolean;
  Memory: new (pages: { initial: number }) => Memory;
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: unknown };
};

/** Throws, with the cure, if no WebAssembly memory can be made. Call it when a module fails to load, to learn if that is why. */
export function checkMemoryCanBeMade(): void {
  try {
    new WebAssembly.Memory({ initial: 1 });
  } catch {
    const message =
      'Node could not set aside addresses for WebAssembly. The usual cause is a limit on them ("ulimit -v"), since Node asks for 10 GB for each WebAssembly memory. ' +
      'Lift the limit, or start Node as "node --disable-wasm-trap-handler --wasm-max-mem-pages=8192". The clutterfit command does so itself, and then needs a limit of 4 GB or more.';
    // The code marks it as the machine's fault, so that a run stops, and does not skip one recording after another.
    throw Object.assign(new InputError(message), { code: 'ENOMEM' });
  }
}

/** Grows a memory to hold some bytes, and says whether it had to, which voids its views. Unwritten pages cost nothing. */
export function reserve(memory: Memory, bytes: number): boolean {
  const pages = Math.ceil((bytes - memory.buffer.byteLength) / PAGE_BYTES);
  if (pages <= 0) return false;
  try {
    memory.grow(pages);
  } catch {
    throw new InputError(
      `It needs ${Math.ceil(bytes / 1e6)} MB of WebAssembly memory, which could not be had. Use fewer --points, or lift any limit on addresses ("ulimit -v").`,
    );
  }
  return true;
}

/** A fresh instance of one of our kernels, with a memory of its own. */
export function instantiate(base64: string): unknown {
  const bytes = Buffer.from(base64, 'base64');
  if (typeof WebAssembly !== 'object' || !WebAssembly.validate(bytes)) {
    throw new InputError(
      'This Node has no WebAssembly SIMD, which needs SSE4.1 on x86. In a virtual machine, pass the host processor through.',
    );
  }
  try {
    return new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports;
  } catch (error) {
    checkMemoryCanBeMade();
    throw error;
  }
}
