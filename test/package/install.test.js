// Installs the last commit as a user would, outside the checkout.
import { execFileSync } from 'node:child_process';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { compound, wholeCube, writeHdf5 } from '../support/arrays.js';
import { csv, ROOT, temporaryFolder, text } from '../support/files.js';

const { path, write } = temporaryFolder();
// Settings that npm passes to its scripts would tie the installs to this checkout, or silence their errors.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(npm_(package|lifecycle|config_local_prefix|config_loglevel)|NODE_ENV$)/.test(name),
  ),
);
const run = (cwd, command, ...words) =>
  execFileSync(command, words, { cwd, env, encoding: 'utf8', stdio: 'pipe' });

// npm gives up when a download breaks off midway, which says nothing about the package.
function download(cwd, words, triesLeft = 2) {
  try {
    run(cwd, 'npm', ...words);
  } catch (error) {
    if (triesLeft === 0 || !/ECONNRESET|ETIMEDOUT/.test(error.stderr)) throw error;
    download(cwd, words, triesLeft - 1);
  }
}

const PROGRAM = `
import { clutterModel, fitGate, runCampaign, simulateGate, type GateResult } from 'clutterfit';
const model = clutterModel({ foliage: 'full', terrain: 'urban', windMph: 10 });
const fit: GateResult = fitGate(simulateGate(model), { prtMs: 0.8, wavelengthCm: 9.4 });
// @ts-expect-error The types are real: wind is a number.
export const wrong = () => clutterModel({ foliage: 'full', terrain: 'urban', windMph: '10' });
const { cases } = await runCampaign('demo/simulated/campaign.csv', { out: 'script' });
const notchMps: number | undefined = cases[0].notch30_p90_mps;
console.log(fit.status, typeof notchMps);
`;

function packed() {
  run(path(''), 'git', 'clone', '--quiet', ROOT, 'clone');
  download(path('clone'), ['ci']);
  return join(path('clone'), run(path('clone'), 'npm', 'pack', '--silent').trim().split('\n').at(-1));
}

test.each([
  ['tarball', packed],
  ['git', () => `git+${pathToFileURL(ROOT).href}`],
])('installed from the %s, the demo runs and the library imports with its types', async (name, source) => {
  const project = dirname(write('{ "type": "module", "private": true }', `${name}/package.json`));
  download(project, ['install', source()]);
  const bin = join(project, 'node_modules/.bin/clutterfit');
  expect(run(project, bin, 'demo', '--out', 'demo')).toMatch(
    /The clutter is the same[^]*show no difference[^]*Simulated data/,
  );
  expect(csv(project, 'demo/cases.csv').filter((row) => row.n_fitted > 150)).toHaveLength(14);

  // These load their libraries on demand, so the demo does not show that they were installed.
  await writeHdf5(join(project, 'x.h5'), [['x', ...compound(wholeCube(1, 16, 1), ['pulse', 'gate'])]]);
  expect(run(project, bin, 'inspect', 'x.h5')).toMatch(/format +HDF5/);
  expect(run(project, bin, 'inspect', join(ROOT, 'test/fixtures/ramp.npy.bz2'))).toMatch(/format +NumPy/);

  write(PROGRAM, `${name}/program.ts`);
  run(
    project,
    join(ROOT, 'node_modules/.bin/tsc'),
    '--strict',
    '--module',
    'nodenext',
    '--target',
    'es2022',
    'program.ts',
  );
  expect(run(project, process.execPath, 'program.js')).toBe('ok number\n');
  for (const table of ['cases.csv', 'constants.csv', 'filters.csv'])
    expect(text(project, 'script', table)).toBe(text(project, 'demo', table));
});
