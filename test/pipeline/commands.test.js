import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { COMMANDS } from '../../pipeline/cli/commands/index.ts';
import { arraySubmission, packBatches, shellWord } from '../../pipeline/run/executors/slurm/script.ts';
import { short } from '../../src/text.ts';
import { readAll } from '../support/arrays.js';
import { clutterfit, SMALL_CASES, start, succeed, until, writeCampaign } from '../support/cli.js';
import { csv, gates, json, temporaryFolder, text } from '../support/files.js';

const { path } = temporaryFolder();
const conditions = (windMph, terrain = 'urban') => [
  '--foliage',
  'full',
  '--terrain',
  terrain,
  '--wind-mph',
  windMph,
];

test('help has an example for each command', async () => {
  const { stdout } = await succeed('--help');
  for (const name of COMMANDS.map(({ usage }) => usage.split(' ')[0])) {
    for (const help of [stdout, (await succeed(name, '--help')).stdout])
      expect(help.split('Examples:')[1]).toContain(`clutterfit ${name} `);
  }
});

test.each([
  [[], /Name a command/],
  [['rnu'], /Did you mean run/],
  [['run'], /needs <input>/],
  [['run', 'gone.csv'], /gone\.csv does not exist/],
  [['run', 'x', '--metod', 'paper'], /Unknown argument: metod/],
  [['run', 'x', '--method', 'best'], /not one of likelihood and paper/],
  [['run', 'x', '--prt-ms', '800'], /check the unit/],
  [['run', 'x', '--points', '1000'], /power of two/],
  [['run', 'x', '--jobs', 'many'], /not a number/],
  [['run', 'x', '--detach'], /needs --executor slurm/],
  [['validate', 'nowhere'], /results\.json does not exist/],
  [['model', '--foliage', 'full'], /Missing required/],
  [['model', ...conditions(-1)], /not plausible/],
  [['model', ...conditions(2, 'prairie')], /No such spectrum/],
  [['model', ...conditions(5, 'swamp')], /no terrain "swamp"/],
  [['simulate', ...conditions(2, 'prairie'), '--out', 'never.npy'], /No such spectrum/],
])('%j is wrong usage', async (words, message) => {
  expect(await clutterfit(...words)).toMatchObject({
    code: 2,
    stdout: '',
    stderr: expect.stringMatching(message),
  });
});

test('model prints the parameters and the width, and warns outside the valid winds', async () => {
  expect(await succeed('model', ...conditions(10))).toMatchObject({
    stdout: expect.stringMatching(/f +34\.5125[^]*b +80\.46[^]*width_mps +0\.0\d+ +m\/s/),
    stderr: '',
  });
  expect((await succeed('model', ...conditions(19))).stderr).toMatch(/^warning: 19 mph is outside/);
});

describe('simulate', () => {
  test('is seeded, for any dwell and radar, and marks even a .npy file', async () => {
    const words = [
      'simulate',
      ...conditions(10),
      '--pulses',
      3000,
      '--prt-ms',
      1,
      '--wavelength-cm',
      5.3,
      '--beams',
      2,
      '--gates',
      40,
    ];
    for (const [name, seed] of [
      ['a.npy', 1],
      ['b.npy', 1],
      ['c.npy', 2],
    ])
      await succeed(...words, '--seed', seed, '--out', path(name));
    expect(
      ['b.npy', 'c.npy'].map((name) => readFileSync(path(name)).equals(readFileSync(path('a.npy')))),
    ).toEqual([true, false]);
    expect((await clutterfit(...words, '--out', path('a.npy'))).code).toBe(2);
    const { stdout } = await succeed(
      'run',
      path('a.npy'),
      '--prt-ms',
      1,
      '--wavelength-cm',
      5.3,
      '--out',
      path('recovered'),
    );
    expect(stdout).toMatch(/Simulated data/);
    expect(csv(path('recovered'), 'cases.csv')[0].f / 34.512).toBeCloseTo(1, 1);
  });

  test('stops at Ctrl-C and leaves no part of a file', async () => {
    const { child, ended } = start([
      'simulate',
      ...conditions(10),
      '--beams',
      360,
      '--gates',
      100,
      '--out',
      path('stopped/x.npy'),
    ]);
    await until(() => existsSync(path('stopped')) && readdirSync(path('stopped')).length);
    child.kill('SIGINT');
    expect([(await ended).code, readdirSync(path('stopped'))]).toEqual([130, []]);
  });

  test('writes a campaign with its sheet', async () => {
    await succeed(
      'simulate',
      '--campaign',
      '--gates',
      1,
      '--beams',
      2,
      '--pulses',
      256,
      '--format',
      'npy',
      '--out',
      path('campaign'),
    );
    expect(
      JSON.parse((await succeed('inspect', path('campaign/campaign.csv'), '--json')).stdout).recordings,
    ).toMatchObject(Array(14).fill({ simulated: true, prt_ms: 0.8 }));
  });

  test("draws the paper's Figure 1, and marks the rotation in Arrow", async () => {
    await succeed(
      'simulate',
      ...conditions(5),
      '--rotation-deg-per-s',
      18,
      '--figure',
      path('figure1.svg'),
      '--out',
      path('turning.arrow'),
    );
    expect(text(path('figure1.svg'))).toMatch(/Simulated data.*rotating at 18°\/s/);
    expect((await readAll(path('turning.arrow'))).rotationDegPerS).toBe(18);
  });
});

test('plot-gate draws the fit that the run made, or any other gate', async () => {
  const { sheet } = writeCampaign(path('plotted'), SMALL_CASES.slice(2), { beams: 12 });
  await succeed('run', sheet, '--out', path('plotted-out'), '--q0-db', 14);
  const gate = gates(path('plotted-out')).find((row) => row.status === 'ok');
  const where = ['--beam', gate.beam, '--gate', gate.gate];
  const { stdout } = await succeed(
    'plot-gate',
    path('plotted-out'),
    '--file',
    gate.file,
    ...where,
    '--out',
    path('gate.svg'),
  );
  expect(stdout).toContain(`b = ${short(gate.b)}`);
  expect(text(path('gate.svg'))).toMatch(
    new RegExp(`c = ${gate.c.toFixed(1)} dB.*d = ${gate.d.toFixed(1)} dB.*quadratic fit.*linear fit.*floor`),
  );
  await succeed('plot-gate', path('plotted/0.arrow'), '--beam', 0, '--gate', 0, '--out', path('edge.svg'));
  expect((await clutterfit('plot-gate', sheet, ...where)).stderr).toMatch(/--file: 0\.arrow and 1\.arrow/);
  expect((await clutterfit('plot-gate', path('plotted/0.arrow'), '--beam', 0, '--gate', 4)).stderr).toMatch(
    /no gate 4/,
  );
});

test('output to a pipe has no escape codes, and a closed pipe does not stop the work', async () => {
  const { sheet } = writeCampaign(path('piped'), SMALL_CASES.slice(2));
  const { stdout, stderr } = await start(['run', sheet, '--out', path()], { env: { FORCE_COLOR: '1' } })
    .ended;
  expect(stdout + stderr).not.toMatch(/[^\P{Cc}\n]/u);
  const closed = start(['run', sheet, '--out', path('closed')]);
  for (const stream of [closed.child.stdout, closed.child.stderr]) stream.destroy();
  expect([(await closed.ended).code, json(path('closed'), 'run.json').recordings.fitted]).toEqual([0, 2]);
});

describe('Slurm, where there is none', () => {
  const noSlurm = { env: { PATH: path('empty') } };

  test('says so, but a dry run prints the script and writes nothing', async () => {
    const words = [
      'run',
      writeCampaign(path('cluster'), SMALL_CASES, { pulses: 64 }).sheet,
      '--executor',
      'slurm',
      '--out',
      path("it's here"),
    ];
    const { stdout } = await start(
      [
        ...words,
        '--dry-run',
        '--detach',
        '--partition',
        'short',
        '--max-concurrent',
        3,
        '--sbatch=--comment=a b',
      ],
      noSlurm,
    ).ended;
    expect(stdout).toMatch(/^#!\/bin\/sh\nexec .* fit '.*it'\\''s here' /);
    expect(stdout).toMatch(/--partition=short '--comment=a b' .*--array=0-3%3[^]*--dependency=afterany/);
    expect(existsSync(path("it's here"))).toBe(false);
    expect(await start(words, noSlurm).ended).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/sbatch was not found/),
    });
    expect((await start([...words, '--dry-run', '--sbatch=--array=1'], noSlurm).ended).code).toBe(2);
  });

  const submitted = (word) => arraySubmission('/out', '/out/plan.json', 1, { sbatch: [word] }).words;
  test.each([
    '--quiet',
    '--qui',
    '-Q',
    '-vQ',
    '--arr=1',
    '--wait',
    '--test-only',
    '-o/dev/null',
    '--help',
    '--',
  ])('--sbatch=%s is refused', (word) => expect(() => submitted(word)).toThrow(/cannot be passed on/));
  test.each(['--qos=long', '--wait-all-nodes=1', '-Aweather', '-v', '--hold'])(
    '--sbatch=%s is passed on',
    (word) => expect(submitted(word)).toContain(word),
  );

  test.skipIf(process.platform === 'win32')('a limit on submitted jobs suggests fewer tasks', async () => {
    const { sheet } = writeCampaign(path('limited'), SMALL_CASES.slice(0, 1), { pulses: 64 });
    const script = '#!/bin/sh\necho "sbatch: error: AssocMaxSubmitJobLimit" >&2\nexit 1\n';
    writeFileSync(path('limited/sbatch'), script, { mode: 0o755 });
    const words = ['run', sheet, '--executor', 'slurm', '--out', path()];
    expect(await start(words, { env: { PATH: path('limited') } }).ended).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/AssocMaxSubmitJobLimit\n.*--recordings-per-task/),
    });
  });

  test('recordings are packed to fit the array', () => {
    const indices = Array.from({ length: 2500 }, (_, i) => i);
    const batches = packBatches(indices, 1001, 1);
    expect([batches.length, batches.flat().sort((x, y) => x - y)]).toEqual([1001, indices]);
    expect(packBatches([4, 5, 6, 7, 8], 1001, 2)).toEqual([
      [4, 6, 8],
      [5, 7],
    ]);
  });

  test.skipIf(process.platform === 'win32').each(['', 'a b', "it's", '"$HOME" `id` \\ * ;', 'two\nlines'])(
    'the shell reads %j back unchanged',
    (word) => {
      expect(execFileSync('sh', ['-c', `printf %s ${shellWord(word)}`], { encoding: 'utf8' })).toBe(word);
    },
  );
});
