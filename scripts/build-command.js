// Bundles the command and its worker, because loading their dependencies file by file would outlast a small run.
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

rmSync('dist/bin', { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: { clutterfit: 'pipeline/cli/bin.ts', step: 'pipeline/run/step.ts' },
  outdir: 'dist/bin',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20.19',
  mainFields: ['module', 'main'],
  // These find files of their own at run time.
  external: ['h5wasm', 'piscina', 'read-excel-file'],
  // Bundled CommonJS packages expect `require`.
  banner: {
    js: "import { createRequire as makeRequire } from 'node:module'; const require = makeRequire(import.meta.url);",
  },
  metafile: true,
  logLevel: 'warning',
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
