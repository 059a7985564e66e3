import { readFileSync } from 'node:fs';

// Clusters often limit a process's addresses, with `ulimit -v`, and not the memory that it uses. Node sets aside 10 GB
// of addresses for each WebAssembly memory, however small, unless it is started with flags that prevent it.

const MB = 2 ** 20;
const PAGE_BYTES = 65536;
/** Addresses that Node takes for itself, and for each worker thread with its heap. Measured on Node 20, rounded up. */
const [PROCESS_BYTES, THREAD_BYTES] = [1100 * MB, 450 * MB];
/** A worker may load three kernels and the HDF5 library. The main thread may load two of these. */
const [MAIN_MEMORIES, THREAD_MEMORIES] = [2, 4];

/** Infinite if there is none, and on systems other than Linux. */
export function addressLimitBytes(): number {
  try {
    const limits = readFileSync('/proc/self/limits', 'latin1');
    return Number(/^Max address space +(\d+)/m.exec(limits)?.[1] ?? Infinity);
  } catch {
    return Infinity;
  }
}

/** The size to which one WebAssembly memory may grow. The least holds 4096 pulses of about 8000 gates. */
function memoryBytes(limitBytes: number): number {
  return Math.min(Math.max(limitBytes / 64, 512 * MB), 4096 * MB);
}

/** With these flags of Node's, a WebAssembly memory takes only the addresses into which it may grow. */
export function flagsWithin(limitBytes: number): string[] {
  const pages = Math.floor(memoryBytes(limitBytes) / PAGE_BYTES);
  return ['--disable-wasm-trap-handler', `--wasm-max-mem-pages=${pages}`];
}

/** The most worker threads that fit in a limit, given those flags. */
export function threadsWithin(limitBytes: number): number {
  const eachBytes = memoryBytes(limitBytes);
  const spareBytes = limitBytes - PROCESS_BYTES - MAIN_MEMORIES * eachBytes;
  return Math.max(Math.floor(spareBytes / (THREAD_BYTES + THREAD_MEMORIES * eachBytes)), 1);
}
