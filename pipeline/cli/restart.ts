import { fork } from 'node:child_process';
import { addressLimitBytes, flagsWithin } from '../run/executors/address-space.js';
import { EXIT } from './exit-codes.js';

export const INTERRUPTS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/**
 * Under a limit on addresses, runs the command again in a Node that has the flags to fit in it, since those cannot be
 * set once Node has started. Returns whether it did, in which case this process only waits for that one.
 */
export function restartWithinLimit(): boolean {
  const limitBytes = addressLimitBytes();
  const flags = flagsWithin(limitBytes);
  if (limitBytes === Infinity || !process.allowedNodeEnvironmentFlags.has(flags[0])) return false;
  if (flags.every((flag) => process.execArgv.includes(flag))) {
    // If the process that waits is killed outright, this one must not work on unseen.
    process.on('disconnect', () => process.exit(EXIT.interrupted));
    process.channel?.unref();
    return false;
  }
  // The user's own flags come last, and so prevail.
  const child = fork(process.argv[1], process.argv.slice(2), { execArgv: [...flags, ...process.execArgv] });
  for (const signal of INTERRUPTS) process.on(signal, () => child.kill(signal));
  child.on('exit', (code, signal) => {
    process.exitCode = code ?? EXIT.failed;
    if (signal) process.removeAllListeners(signal).kill(process.pid, signal);
  });
  return true;
}
