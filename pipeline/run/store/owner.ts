import { readFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { codeOf } from '../../../src/errors.js';

// Locks and scratch folders are named after their process, so that what a killed run left can be told and cleared.

const HOST = hostname().replace(/[^\w.-]/g, '-');

/** When a process started, where the system tells: its number alone may have been reused. Empty once it has died. */
function startOf(pid: number): string | undefined {
  try {
    const fields = readFileSync(`/proc/${pid}/stat`, 'latin1')
      .replace(/^.*\) /s, '')
      .split(' ');
    return fields[0] === 'Z' ? '' : fields[19];
  } catch {
    return undefined;
  }
}

export const OWNER = `${process.pid}+${startOf(process.pid) ?? 0}@${HOST}`;

/** Whether the named process still runs; undefined if it is on another machine. */
export function isAlive(owner: string): boolean | undefined {
  const [, pid, start, host] = /^(\d+)\+(\d+)@(.*)$/.exec(owner) ?? [];
  if (host !== HOST) return undefined;
  try {
    process.kill(Number(pid), 0);
  } catch (error) {
    if (codeOf(error) !== 'EPERM') return false;
  }
  return (startOf(Number(pid)) ?? start) === start;
}

export function describeOwner(owner: string): string {
  return `process ${owner.replace(/\+\d+@/, ' on ')}`;
}
