// Builds dist/: the library with its types by tsc, and the command line as a bundle, because loading its
// dependencies file by file would take longer than a small run does.
import { execFileSync } from 'node:child_process';
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { build } from 'esbuild';

const require = createRequire(import.meta.url);

rmSync('dist', { recursive: true, force: true });
await import('./build-kernels.js');
execFileSync(process.execPath, [require.resolve('typescript/bin/tsc'), '-p', 'tsconfig.library.json'], {
  stdio: 'inherit',
});

const { metafile } = await build({
  entryPoints: { clutterfit: 'pipeline/bin.ts', worker: 'pipeline/step.ts' },
  outdir: 'dist/bin',
  bundle: true,
  minifyWhitespace: true,
  format: 'esm',
  platform: 'node',
  target: 'node20.19',
  mainFields: ['module', 'main'],
  // These find files of their own at run time, or are seldom needed. All but piscina are imported on demand.
  external: ['piscina', 'h5wasm', 'read-excel-file', 'seek-bzip'],
  banner: {
    js: "import { createRequire as bundleRequire } from 'node:module'; const require = bundleRequire(import.meta.url);",
  },
  metafile: true,
  logLevel: 'warning',
});
chmodSync('dist/bin/clutterfit.js', 0o755);

// The bundle carries other projects' code, so their notices travel with it.
const bundled = new Set(
  Object.keys(metafile.inputs).flatMap((path) => /.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []),
);
const notices = [...bundled].sort().map((folder) => {
  const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
  const files = readdirSync(folder).filter((file) => /^(licen[sc]e|notice)/i.test(file));
  const texts = files.map((file) => readFileSync(`${folder}/${file}`, 'utf8'));
  const fromReadme = () => /#+ licen[sc]e[^]*/i.exec(readFileSync(`${folder}/README.md`, 'utf8'))?.[0] ?? '';
  return [
    `===== ${name} ${version} (${license ?? 'see below'})`,
    ...(texts.length ? texts : [fromReadme()]),
  ].join('\n\n');
});
writeFileSync('dist/bin/THIRD-PARTY-NOTICES.txt', notices.join('\n\n'));
