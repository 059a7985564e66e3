import { InputError, messageOf } from '../../errors.js';
import { checkMemoryCanBeMade } from '../../wasm.js';

export type H5wasm = typeof import('h5wasm/node').default;

export interface Library {
  h5wasm: H5wasm;
  module: Awaited<H5wasm['ready']>;
}

/** The library is megabytes of WebAssembly, so only a run that meets an HDF5 file loads it. */
export async function loadLibrary(): Promise<Library> {
  try {
    const h5wasm = (await import('h5wasm/node')).default;
    const module = await h5wasm.ready;
    // Otherwise the library prints its errors and returns whatever the buffer held.
    module.activate_throwing_error_handler();
    return { h5wasm, module };
  } catch (error) {
    checkMemoryCanBeMade();
    throw error;
  }
}

export function corruptHdf5(cause: string): InputError {
  return new InputError(`HDF5 cannot read it (${cause}). It is cut short or corrupt: copy or save it again.`);
}

/** Turns the library's failures, which carry its whole call stack, into one line. */
export function guarded<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw corruptHdf5(
      messageOf(error)
        .match(/(?<=\(\): ).*/g)
        ?.at(-1) ?? messageOf(error).split('\n')[0],
    );
  }
}
