// Times clutterfit and the SciPy peer as whole processes, in one run, on simulated input in the page cache.
import { execFileSync } from 'node:child_process';
import { closeSync, existsSync, mkdtempSync, openSync, readFileSync, readSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { parse } from 'csv-parse/sync';
import { columns } from '../../pipeline/cli/terminal.ts';
import { evaluateConstants } from '../../src/model/constants.ts';
import { median } from '../../src/statistics/descriptive.ts';
import { CASES, OTHER_CONSTANTS, rms } from '../support/campaigns.js';
import { BEAMS, GATES, makeData } from './speed-data.js';

const { values } = parseArgs({
  options: { repeats: { type: 'string', default: '7' }, quick: { type: 'boolean' } },
});
const data = join(tmpdir(), 'clutterfit-bench-data');
const python = process.env.PYTHON ?? (existsSync('/usr/bin/python3') ? '/usr/bin/python3' : 'python3');
try {
  execFileSync(python, ['-c', 'import scipy'], { stdio: 'ignore' });
} catch {
  console.error(
    `The peer needs SciPy, which ${python} lacks. Install python3-scipy, or name another Python in PYTHON.`,
  );
  process.exit(1);
}
makeData(data);
const work = mkdtempSync(join(tmpdir(), 'clutterfit-bench-'));
process.on('exit', () => rmSync(work, { recursive: true }));

function seconds(action) {
  const started = performance.now();
  action();
  return (performance.now() - started) / 1000;
}

function ours(sheet, { fresh = true } = {}) {
  const out = join(work, sheet);
  if (fresh) rmSync(out, { recursive: true, force: true });
  const wall = seconds(() =>
    execFileSync(
      process.execPath,
      ['dist/bin/clutterfit.js', 'run', join(data, `${sheet}.csv`), '--out', out],
      { stdio: 'pipe' },
    ),
  );
  return { wall, ...JSON.parse(readFileSync(join(out, 'run.json'), 'utf8')) };
}

function theirs(sheet) {
  const words = ['test/bench/peer.py', join(data, `${sheet}.csv`), join(work, 'peer.csv')];
  return seconds(() => execFileSync(python, words, { stdio: 'pipe' }));
}

function readEverything() {
  const buffer = Buffer.alloc(1 << 20);
  for (const { name } of CASES) {
    const descriptor = openSync(join(data, `${name}.npy`));
    while (readSync(descriptor, buffer));
    closeSync(descriptor);
  }
}

function quality(path) {
  const rows = parse(readFileSync(path), { columns: true });
  const errors = rows.map((row, i) => 100 * (row.f / evaluateConstants(OTHER_CONSTANTS, CASES[i]).f - 1));
  const used = rows.reduce((sum, row) => sum + Number(row.n_fitted), 0);
  return `uses ${((100 * used) / (CASES.length * BEAMS * GATES)).toFixed(0)}% of the gates; rms error in f ${rms(errors).toFixed(1)}%`;
}

readEverything();
// Taken in turns, so that a change in the machine's load falls on both.
const rounds = Array.from({ length: Number(values.repeats) }, () => ({
  read: seconds(readEverything),
  peer: theirs('npy'),
  first: ours('npy'),
  again: ours('npy', { fresh: false }),
}));
const middle = (of, runs = rounds) => median(runs.map(of));
const peer = middle((round) => round.peer);
const first = middle((round) => round.first.wall);
const memory = middle((round) => round.first.peak_memory_mb);
const ratios = rounds.map((round) => round.peer / round.first.wall);

console.log(
  `Simulated: ${CASES.length} cases × ${BEAMS} beams × ${GATES} gates × 4096 pulses. Medians of ${rounds.length} rounds.`,
);
console.log(`${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.versions.node}\n`);
const line = (name, wall, note = '') => [name, wall.toFixed(2), (peer / wall).toFixed(2), note];
console.log(
  columns([
    ['', 'Seconds', 'Times the peer', ''],
    line(
      'reading the bytes, one thread',
      middle((round) => round.read),
    ),
    line('SciPy peer', peer, quality(join(work, 'peer.csv'))),
    line('clutterfit, first run', first, quality(join(work, 'npy', 'cases.csv'))),
    line(
      'clutterfit, rerun',
      middle((round) => round.again.wall),
    ),
  ]),
);
console.log(
  `Single rounds ranged from ${Math.min(...ratios).toFixed(2)} to ${Math.max(...ratios).toFixed(2)} times. Peak memory ${memory} MB.\n`,
);
const stages = Object.keys(rounds[0].first.seconds).map((stage) => [
  stage,
  middle((round) => round.first.seconds[stage]).toFixed(2),
]);
console.log(columns([['Stage', 'Seconds, summed over threads'], ...stages]));

if (!values.quick) {
  const others = {
    tenfold: 'ten times the recordings',
    iwrf_ts: 'IWRF, 90 beams a file',
    tsarchive: 'TsArchive, 90 beams a file',
  };
  const rows = Object.entries(others).map(([sheet, name]) => {
    // The first run only fills the page cache.
    const runs = [0, 1, 2, 3].map(() => ours(sheet)).slice(1);
    const [wall, peak] = [middle((run) => run.wall, runs), middle((run) => run.peak_memory_mb, runs)];
    return [
      name,
      wall.toFixed(2),
      (wall / first).toFixed(2),
      String(peak),
      (peak / memory).toFixed(2),
      sheet === 'tenfold' ? (theirs(sheet) / wall).toFixed(2) : '',
    ];
  });
  console.log(
    `\n${columns([['Medians of 3', 'Seconds', 'Times the first run', 'Peak MB', 'Times its memory', 'Times the peer (run once)'], ...rows])}`,
  );
}
