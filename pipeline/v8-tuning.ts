import { setFlagsFromString } from 'node:v8';

// Node 20 has only its slowest optimising compiler, which would take much of a short run's processor time.
// Later versions have a quick one too, and may not know these flags. No result depends on them.

const USUAL_BUDGET = 67_584;

function tune(...flags: string[]): void {
  if (process.versions.v8.startsWith('11.3.')) setFlagsFromString(flags.join(' '));
}

/** While every core is fitting, compiling takes time from the fits, so only a loop that keeps running is worth it. */
export function tuneForFitting(): void {
  tune(`--interrupt-budget=${30 * USUAL_BUDGET}`);
}

/** The last stages leave a core free, and wait for many short loops that run once. */
export function tuneForFinishing(): void {
  tune(
    `--interrupt-budget=${USUAL_BUDGET}`,
    '--no-turbo-inlining',
    '--no-turbo-loop-peeling',
    // Their garbage would otherwise widen the heap, the more so the larger the campaign.
    '--semi-space-growth-factor=1',
  );
}
