import { existsSync, mkdirSync, rmSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { BIN, faulty, start, succeed, until, writeCampaign } from '../support/cli.js';
import { csv, json, tables, temporaryFolder, text } from '../support/files.js';
import { writeSplitSector } from '../support/split-sector.js';
import { MAX_ARRAY_SIZE, startCluster } from './cluster.js';

const { path } = temporaryFolder();
let cluster, sheet, local;

beforeAll(async () => {
  ({ sheet } = writeCampaign(path(`the "field's" $data`)));
  await succeed('run', sheet, '--out', path('local'));
  local = tables(path('local'));
  cluster = await startCluster();
});
afterAll(() => cluster?.stop());

const submit = (out, words = [], { env } = {}) =>
  start(['run', sheet, '--out', out, '--executor', 'slurm', ...words], { env: { ...cluster.env, ...env } });
const jobOf = ({ stderr }) => /Submitted job (\d+)/.exec(stderr)?.[1];

test('tasks run under the limit on addresses that Slurm passes on to them', async () => {
  const command = ['bash', '-c', 'ulimit -v 8000000 && exec "$@"', 'bash', process.execPath, BIN];
  const words = ['run', sheet, '--out', path('limited'), '--executor', 'slurm'];
  const { code, stderr } = await start(words, { env: cluster.env, command }).ended;
  expect(code, stderr).toBe(0);
  expect(tables(path('limited'))).toEqual(local);
});

test("an array packed to the cluster's limit gives the same tables as a local run", async () => {
  const out = path(`it's "100%" $HOME; out`);
  const options = [
    '--partition',
    'main',
    '--account',
    'radar',
    '--time',
    '5',
    '--mem',
    '500M',
    '--cpus-per-task',
    2,
    '--recordings-per-task',
    1,
  ];
  const result = await submit(out, [...options, '--max-concurrent', 2, '--sbatch=--comment=two words']).ended;
  expect([result.code, result.stderr]).toEqual([
    0,
    expect.stringContaining(`4 recordings in ${MAX_ARRAY_SIZE} tasks`),
  ]);
  expect(tables(out)).toEqual(local);
  const job = cluster.call('scontrol', 'show', 'job', `${jobOf(result)}_2`);
  for (const part of [
    'ArrayTaskThrottle=2',
    'Account=radar',
    'TimeLimit=00:05:00',
    'CPUs/Task=2',
    'MinMemoryNode=500M',
    'Comment=two words',
  ])
    expect(job).toContain(part);
  expect(text(/Logs are in (.*)/.exec(result.stderr)[1], 'task-0.log')).toMatch(/Fitted 2 of 2/);
  expect(await submit(out).ended).toMatchObject({
    code: 0,
    stderr: expect.stringMatching(/nothing to submit/),
  });
});

test('a cancelled task is reported with its log, and a rerun submits only what is missing', async () => {
  const [out, marker] = [path(), path()];
  const running = submit(out, [], faulty('wait', '1.arrow', marker));
  await until(() => existsSync(marker) && jobOf(running.output));
  cluster.call('scancel', `${jobOf(running.output)}_1`);
  const { code, stderr } = await running.ended;
  expect([code, stderr]).toEqual([
    3,
    expect.stringMatching(/1\.arrow was skipped\. Slurm task 1 ended as CANCELLED/),
  ]);
  expect(text(/is (\/.*task-1\.log)/.exec(stderr)[1])).toMatch(/CANCELLED/);

  expect(await submit(out).ended).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('1 recording in 1 task'),
  });
  expect([tables(out), json(out, 'run.json').recordings]).toEqual([
    local,
    { fitted: 1, reused: 3, skipped: 0 },
  ]);
});

test('tasks that fail are reported with their logs', async () => {
  const { code, stderr } = await submit(path(), [], faulty('full', '.bin.', path())).ended;
  expect([code, stderr]).toEqual([1, expect.stringMatching(/Slurm task 0 ended as FAILED/)]);
  expect(text(/is (\/.*task-0\.log)/.exec(stderr)[1])).toMatch(/disk is full/);
});

test('Ctrl-C cancels our jobs and no others', async () => {
  const theirs = cluster.call(
    'sbatch',
    '--parsable',
    '--job-name=clutterfit-fit',
    '--output=/dev/null',
    '--wrap=sleep 300',
  );
  const marker = path();
  const running = submit(path(), ['--max-concurrent', 1], faulty('wait', '0.arrow', marker));
  await until(() => existsSync(marker));
  running.child.kill('SIGINT');
  expect((await running.ended).code).toBe(130);
  await until(() => cluster.queue().length <= 1);
  expect(cluster.queue()).toEqual([`${theirs} RUNNING`]);
  cluster.call('scancel', theirs);
});

test('a detached run finishes by itself, and is not submitted twice meanwhile', async () => {
  const [out, marker] = [path(), path()];
  expect(await submit(out, ['--detach'], faulty('wait', '2.arrow', marker)).ended).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/You can log out/),
  });
  await until(() => existsSync(marker));
  expect(await submit(out).ended).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/still in Slurm's queue/),
  });
  rmSync(marker);
  await until(() => !cluster.queue().length);
  expect(tables(out)).toEqual(local);
});

test("sbatch's own refusal is passed on", async () => {
  expect(await submit(path(), ['--partition', 'none']).ended).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/invalid partition/i),
  });
});

const HOSTILE = {
  SQUEUE_PARTITION: 'main',
  SQUEUE_NAMES: 'other',
  SQUEUE_FORMAT2: 'JobID',
  SCANCEL_PARTITION: 'main',
  SCANCEL_STATE: 'RUNNING',
  SBATCH_ARRAY_INX: '7',
  SBATCH_ERROR: 'elsewhere.log',
  SBATCH_WAIT: '1',
  SBATCH_PARTITION: 'closed',
};

test("the user's Slurm variables neither hide a pending job nor keep it from being cancelled", async () => {
  const out = path();
  const waiting = submit(out, [], { env: HOSTILE });
  await until(() => /3 pending/.test(waiting.output.stderr) || waiting.child.exitCode !== null);
  expect(waiting.output.stderr).toMatch(/3 pending/);
  const job = cluster.call('scontrol', 'show', 'job', jobOf(waiting.output));
  expect(job).toMatch(/ArrayTaskId=0-2[^]*Partition=closed[^]*StdErr=.*task-/);
  waiting.child.kill('SIGINT');
  expect([(await waiting.ended).code, cluster.queue()]).toEqual([130, []]);

  expect((await submit(out, ['--detach'], { env: HOSTILE }).ended).code).toBe(0);
  expect(await submit(out, [], { env: HOSTILE }).ended).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/still in Slurm's queue/),
  });
  cluster.call('scancel', '--partition=closed');
  await until(() => !cluster.queue().length);
});

test('--quiet is refused before anything is submitted', async () => {
  expect([(await submit(path(), ['--sbatch=--quiet']).ended).code, cluster.queue()]).toEqual([2, []]);
});

test('a sector whose files go to different tasks gives the numbers of the whole', async () => {
  const [folder, out, expected] = [path(), path(), path()];
  mkdirSync(folder);
  const { whole, split } = writeSplitSector(folder);
  await succeed('run', whole, '--out', expected);
  const run = () => start(['run', split, '--out', out, '--executor', 'slurm'], cluster).ended;
  expect(await run()).toMatchObject({
    code: 0,
    stderr: expect.stringMatching(/in 3 tasks[^]*Fitted 3 of 3/),
  });
  expect(csv(out, 'cases.csv')).toEqual(csv(expected, 'cases.csv'));
  expect((await run()).stderr).toMatch(/nothing to submit/);
});
