import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

// Only `main` needs nothing but Node. The limits guard against hangs; they do not measure speed.
const project = (name, include, seconds) => ({
  test: {
    name,
    include,
    testTimeout: 1000 * seconds,
    hookTimeout: 1000 * seconds,
    // Loading and compiling the source afresh for each file would take a fifth of the time.
    isolate: false,
    restoreMocks: true,
  },
});

export default defineConfig({
  test: {
    // Vitest would leave one core idle, which on a small machine is half of them.
    maxWorkers: availableParallelism(),
    projects: [
      project('main', ['test/{src,pipeline}/**/*.test.js'], 180),
      project('browser', ['test/browser/*.test.js'], 300),
      project('slurm', ['test/slurm/*.test.js'], 400),
      project('package', ['test/package/*.test.js'], 900),
    ],
  },
});
