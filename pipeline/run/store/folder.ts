import { existsSync, mkdirSync, readdirSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf, InputError, UsageError } from '../../../src/errors.js';
import { describeOwner, isAlive, OWNER } from './owner.js';

/** Everything in a result folder that is not a result lives under this name. */
export function privatePath(folder: string, ...parts: string[]): string {
  return join(folder, '.clutterfit', ...parts);
}

const HEARTBEAT_MS = 20_000;
/** A process on another machine cannot be asked, so it counts as dead after this much silence. */
const LOCK_SILENCE_MS = 5 * 60_000;
const SCRATCH_SILENCE_MS = 7 * 24 * 3600_000;

/** Clears what dead processes left in a folder, and returns the names of the others' entries. */
function liveOthers(path: string, silenceMs: number): string[] {
  try {
    mkdirSync(path, { recursive: true });
  } catch (error) {
    if (!['ENOTDIR', 'EEXIST'].includes(codeOf(error) ?? '')) throw error;
    throw new UsageError(`${join(path, '..', '..')} is not a folder. Give another --out.`);
  }
  return readdirSync(path).filter((owner) => {
    if (owner === OWNER) return false;
    const ageMs = Date.now() - (statSync(join(path, owner), { throwIfNoEntry: false })?.mtimeMs ?? 0);
    const alive = isAlive(owner) ?? ageMs < silenceMs;
    if (!alive) rmSync(join(path, owner), { recursive: true, force: true });
    return alive;
  });
}

const toRemove = new Set<string>();

function remove(path: string): void {
  toRemove.delete(path);
  // Retries cover a worker thread that is still writing there.
  rmSync(path, { recursive: true, force: true, maxRetries: 3 });
}

function removeAll(): void {
  toRemove.forEach(remove);
}

export function removeAtExit(path: string): void {
  if (!process.listeners('exit').includes(removeAll)) process.on('exit', removeAll);
  toRemove.add(resolve(path));
}

/** This process's own folder for unfinished files, on the results' disk. It goes with the lock, or when the process ends. */
export function scratchFolder(folder: string): string {
  liveOthers(privatePath(folder, 'scratch'), SCRATCH_SILENCE_MS);
  const path = privatePath(folder, 'scratch', OWNER);
  if (mkdirSync(path, { recursive: true })) removeAtExit(path);
  return path;
}

/**
 * Takes the sole right to write a folder's results, until the function that it returns is called or the process
 * ends. Each contender first leaves its own mark and then looks for others', so two can both back off but never both go on, and a stale mark needs no takeover.
 */
export async function lockFolder(folder: string): Promise<() => void> {
  const locks = privatePath(folder, 'locks');
  const own = resolve(locks, OWNER);
  const scratch = resolve(privatePath(folder, 'scratch', OWNER));
  if (toRemove.has(own) || existsSync(own))
    throw new InputError(
      `This program is already running in ${folder}. Wait for that run, or give another folder.`,
    );
  liveOthers(locks, LOCK_SILENCE_MS);
  removeAtExit(own);
  for (let attempt = 0; ; attempt++) {
    writeFileSync(own, '');
    const [other] = liveOthers(locks, LOCK_SILENCE_MS);
    if (!other) break;
    rmSync(own);
    if (attempt === 4) {
      toRemove.delete(own);
      throw new InputError(
        `Another run (${describeOwner(other)}) is using ${folder}. Wait for it or give another --out. If it is dead, remove ${join(locks, other)}.`,
      );
    }
    await sleep(10 + 80 * Math.random());
  }
  const heartbeat = setInterval(() => utimesSync(own, new Date(), new Date()), HEARTBEAT_MS).unref();
  return () => {
    clearInterval(heartbeat);
    [scratch, own].forEach(remove);
  };
}
