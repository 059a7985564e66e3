#!/usr/bin/env node
import { codeOf, InputError, isSystemError, messageOf, ourFault, UsageError } from '../../src/errors.js';
import { runCommandLine } from './command-line.js';
import { EXIT } from './exit-codes.js';
import { INTERRUPTS, restartWithinLimit } from './restart.js';
import { warn } from './terminal.js';

const CURES: Record<string, string> = {
  ENOSPC: 'The disk is full. Earlier results and finished fits are intact: free some space and run again.',
  EDQUOT:
    'The disk quota is used up. Earlier results and finished fits are intact: free some space and run again.',
  EFBIG:
    'A file grew past the size allowed here. Earlier results are intact: raise the limit or give another --out.',
  EACCES: 'Check the permissions, or give another --out.',
  EROFS: 'Give an --out that can be written.',
};

function fail(error: unknown): never {
  const cure = CURES[codeOf(error) ?? ''];
  if (cure) warn('error', `${messageOf(error)}. ${cure}`);
  else
    warn('error', error instanceof InputError || isSystemError(error) ? messageOf(error) : ourFault(error));
  if (process.env.CLUTTERFIT_DEBUG) console.error(error);
  process.exit(error instanceof UsageError ? EXIT.usage : EXIT.failed);
}

function start(): void {
  // Leaving through process.exit runs the hooks that free locks, clear scratch files and cancel cluster jobs.
  for (const signal of INTERRUPTS) {
    process.on(signal, () => {
      warn('note', 'Interrupted. Finished work is kept: run the same command to go on.');
      process.exit(EXIT.interrupted);
    });
  }
  runCommandLine(process.argv.slice(2)).then((code) => (process.exitCode = code), fail);
}

// A reader such as `head` may close the pipe early, which must not stop the work.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);
process.on('uncaughtException', fail);

if (!restartWithinLimit()) start();
