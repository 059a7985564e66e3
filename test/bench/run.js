// Runs one benchmark. They import the TypeScript source, so each is bundled first.
import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { buildSync } from 'esbuild';

const [name, ...words] = process.argv.slice(2);
const outfile = `dist/bench-${process.pid}.mjs`;
buildSync({
  entryPoints: [`test/bench/${name}.js`],
  outfile,
  bundle: true,
  format: 'esm',
  platform: 'node',
  packages: 'external',
});
try {
  execFileSync(process.execPath, [outfile, ...words], { stdio: 'inherit' });
} catch {
  process.exitCode = 1;
} finally {
  rmSync(outfile);
}
