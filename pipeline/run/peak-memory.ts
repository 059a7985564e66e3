import { readFileSync } from 'node:fs';

/** On Linux, the usual figure starts from the size of whatever process launched this one. */
function ownPeakKiB(): number {
  try {
    return Number(/^VmHWM:\s*(\d+) kB/m.exec(readFileSync('/proc/self/status', 'latin1'))?.[1]);
  } catch {
    return NaN;
  }
}

/** The most resident memory that this process, with its worker threads, has held. */
export function peakMemoryMb(): number {
  return Math.round(((ownPeakKiB() || process.resourceUsage().maxRSS) * 1024) / 1e6);
}
