// Bundles the command, the library and their worker. Loading their dependencies file by file would outlast a small run.
import { createHash } from 'node:crypto';
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

const WORKER = 'pipeline/run/step.ts';
const COMMON = {
  bundle: true,
  format: 'esm',
  platform: 'node',
  target: 'node20.19',
  mainFields: ['module', 'main'],
  // The first two find files of their own at run time. Bundled, seek-bzip makes Node print a deprecation warning.
  external: ['h5wasm', 'piscina', 'seek-bzip'],
  logLevel: 'warning',
};

// Stored fits are keyed on this hash of all that the worker runs, kernels and packages included, so that an edited
// rule never reuses old fits. Minifying keeps comments and file names out of it.
const { outputFiles } = await build({ ...COMMON, entryPoints: [WORKER], minify: true, write: false });
const hdf5Version = JSON.parse(readFileSync('node_modules/h5wasm/package.json', 'utf8')).version;
const hash = createHash('sha256').update(outputFiles[0].contents).update(hdf5Version).digest('hex');

rmSync('dist/bin', { recursive: true, force: true });
const { metafile } = await build({
  ...COMMON,
  entryPoints: { clutterfit: 'pipeline/cli/bin.ts', index: 'pipeline/index.ts', step: WORKER },
  outdir: 'dist/bin',
  splitting: true,
  define: { FITTING_CODE_HASH: JSON.stringify(hash) },
  // Bundled CommonJS packages expect `require`.
  banner: {
    js: "import { createRequire as makeRequire } from 'node:module'; const require = makeRequire(import.meta.url);",
  },
  metafile: true,
});
chmodSync('dist/bin/clutterfit.js', 0o755);

// The bundles carry other projects' code, so their notices travel with them.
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
