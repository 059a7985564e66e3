// Builds dist/: the kernels, the library's types, and the bundles.
import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);

rmSync('dist', { recursive: true, force: true });
await import('./build-kernels.js');
execFileSync(process.execPath, [require.resolve('typescript/bin/tsc'), '-p', 'tsconfig.library.json'], {
  stdio: 'inherit',
});
await import('./build-command.js');
