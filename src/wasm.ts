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
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: unknown };
};

/** Grows a memory to hold some bytes, and says whether it had to, which voids its views. Unwritten pages cost nothing. */
export function reserve(memory: Memory, bytes: number): boolean {
  const pages = Math.ceil((bytes - memory.buffer.byteLength) / PAGE_BYTES);
  if (pages > 0) memory.grow(pages);
  return pages > 0;
}

/** A fresh instance of one of our kernels, with a memory of its own. */
export function instantiate(base64: string): unknown {
  const bytes = Buffer.from(base64, 'base64');
  if (typeof WebAssembly !== 'object' || !WebAssembly.validate(bytes)) {
    throw new InputError(
      'This Node has no WebAssembly SIMD, which needs SSE4.1 on x86. In a virtual machine, pass the host processor through.',
    );
  }
  return new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports;
}
