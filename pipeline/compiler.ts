import { setFlagsFromString } from 'node:v8';

/**
 * Has V8 compile quickly rather than well from now on, which suits stages that run many short loops once.
 * Only Node 20 needs it: later versions have a quick compiler of their own, and may not know these flags.
 */
export function preferQuickCompiling(): void {
  if (process.versions.v8.startsWith('11.3.'))
    setFlagsFromString('--no-turbo-inlining --no-turbo-loop-peeling');
}
