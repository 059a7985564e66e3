// Bundles the command and its worker, because loading their dependencies file by file would outlast a small run.
import { chmodSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { build } from 'esbuild';

// These find files of their own at run time, or are seldom needed.
const EXTERNAL = ['@napi-rs/nice', 'h5wasm', 'read-excel-file', 'seek-bzip'];
// Each of these is a bundle of its own, which is not even parsed until the module that imports it is needed.
const APART = ['apache-arrow', 'fft.js', 'jstat', 'ml-levenberg-marquardt', 'piscina', 'tinyglobby', 'zod'];
// These wait until they are called. yargs needs them only for help, and their Unicode tables are slow to build.
const ON_CALL = ['cliui', 'string-width'];

const require = createRequire(import.meta.url);

// CommonJS, since an ES module would load all its imports before it starts, Node's own among them.
const common = {
  bundle: true,
  minifyWhitespace: true,
  format: 'cjs',
  platform: 'node',
  target: 'node20.19',
  mainFields: ['module', 'main'],
  define: { 'import.meta.url': 'bundleUrl' },
  banner: { js: "'use strict'; const bundleUrl = require('node:url').pathToFileURL(__filename).href;" },
  external: EXTERNAL,
  outdir: 'dist/bin/bundles',
  metafile: true,
  write: false,
  logLevel: 'warning',
};

const keepApart = {
  name: 'keep-apart',
  setup(bundler) {
    bundler.onResolve({ filter: /^[^.]/ }, ({ path, namespace }) => {
      if (APART.includes(path) || namespace === 'on-call') return { path: `./${path}.js`, external: true };
      return ON_CALL.includes(path) ? { path, namespace: 'on-call' } : undefined;
    });
    bundler.onLoad({ filter: /./, namespace: 'on-call' }, ({ path }) => ({
      contents: `export default (...values) => require('${path}').default(...values);`,
    }));
  },
};

const builds = await Promise.all([
  build({
    ...common,
    entryPoints: { command: 'pipeline/bin.ts', step: 'pipeline/step.ts' },
    plugins: [keepApart],
  }),
  build({
    ...common,
    entryPoints: {
      ...Object.fromEntries([...APART, ...ON_CALL].map((name) => [name, name])),
      piscina: require.resolve('piscina'),
      // Piscina looks for this beside itself.
      worker: join(dirname(require.resolve('piscina')), 'worker.js'),
    },
    minify: true,
  }),
]);
await build({
  ...common,
  entryPoints: {
    clutterfit: 'pipeline/launch/command.ts',
    worker: 'pipeline/launch/worker.ts',
    loader: 'pipeline/launch/loader.ts',
  },
  outdir: 'dist/bin',
  write: true,
});
writeFileSync('dist/bin/package.json', '{ "type": "commonjs" }\n');
chmodSync('dist/bin/clutterfit.js', 0o755);

/** The loader needs ASCII, even in regular expressions, and cannot run an import(). */
function loadable(text) {
  return text
    .replace(/[\x80-\uffff]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`)
    .replace(/\bimport(?=\(")/g, 'importPackage');
}

const { bytecodePath, compile } = require('../dist/bin/loader.js');
mkdirSync(common.outdir);
for (const { path, text } of builds.flatMap(({ outputFiles }) => outputFiles)) {
  writeFileSync(path, loadable(text));
  // Otherwise only a function that had been called would have bytecode.
  setFlagsFromString('--no-lazy');
  const script = compile(basename(path));
  setFlagsFromString('--lazy');
  writeFileSync(bytecodePath(basename(path)), script.createCachedData());
}

// The bundles carry other projects' code, so their notices travel with them.
const bundled = new Set(
  builds
    .flatMap(({ metafile }) => Object.keys(metafile.inputs))
    .flatMap((path) => /.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []),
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
