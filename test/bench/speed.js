// Times clutterfit and the SciPy peer as whole processes, on simulated input in the page cache, and prints one table.
//   --formats iwrf,npy   only these of iwrf, tsarchive, matlab7, matlab73, iwrf10, npy, npy10 and long
//   --rounds 3           of each; a campaign whose first round is slow gets no second
//   --gates 8            smaller recordings, to try the benchmark itself
//   --prepare            only make the input
import { execFileSync } from 'node:child_process';
import {
  closeSync,
  mkdtempSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { parseArgs } from 'node:util';
import { parse } from 'csv-parse/sync';
import { median, sum } from 'd3-array';
import { csvText } from '../../pipeline/campaign/sheet/csv-text.ts';
import { evaluateConstants } from '../../src/model/constants.ts';
import { OTHER_CONSTANTS, rms } from '../support/campaigns.js';
import { CAMPAIGNS, LONG_RECORDING, PYTHON, sheetOf } from './speed-data.js';

const SLOW_ROUND_SECONDS = 30;
/** Memory is flat if the whole campaign needs little more than this many of its recordings do. */
const FEW = 6;

const INPUTS = { ...CAMPAIGNS, long: LONG_RECORDING };
const { values } = parseArgs({
  options: {
    formats: { type: 'string', default: Object.keys(INPUTS).join() },
    rounds: { type: 'string', default: '3' },
    gates: { type: 'string' },
    prepare: { type: 'boolean' },
  },
});

function stop(message) {
  console.error(message);
  process.exit(1);
}

const campaigns = values.formats
  .split(',')
  .map((name) => INPUTS[name] ?? stop(`"${name}" is not one of ${Object.keys(INPUTS).join(', ')}.`));
try {
  execFileSync(PYTHON, ['-c', 'import scipy, h5py'], { stdio: 'ignore' });
} catch {
  stop(
    `${PYTHON} lacks SciPy or h5py. Install python3-scipy and python3-h5py, or name another Python in PYTHON.`,
  );
}
const root = join(tmpdir(), 'clutterfit-bench-data');
const sheets = campaigns.map((campaign) => sheetOf(campaign, root, values.gates && Number(values.gates)));
if (values.prepare) process.exit(0);

const work = mkdtempSync(join(tmpdir(), 'clutterfit-bench-'));
process.on('exit', () => rmSync(work, { recursive: true }));
const [OUT, PEER_OUT] = [join(work, 'results'), join(work, 'peer.csv')];
const rowsOf = (path) => parse(readFileSync(path), { columns: true, bom: true });

function secondsOf(command, words) {
  const started = performance.now();
  execFileSync(command, words, { stdio: 'pipe', maxBuffer: 2 ** 26 });
  return (performance.now() - started) / 1000;
}

function ours(sheet, ...words) {
  rmSync(OUT, { recursive: true, force: true });
  const wall = secondsOf(process.execPath, ['dist/bin/clutterfit.js', 'run', sheet, '--out', OUT, ...words]);
  return { wall, ...JSON.parse(readFileSync(join(OUT, 'run.json'), 'utf8')) };
}

const DROP_FROM_CACHE = `
import os, sys
if hasattr(os, "posix_fadvise"):
    file = os.open(sys.argv[1], os.O_RDONLY)
    os.fsync(file)
    os.posix_fadvise(file, 0, 0, os.POSIX_FADV_DONTNEED)
`;

/**
 * Each file is read afresh from the disk. The peer's memory maps are slower on a file that is still in the cache from
 * being written, which would flatter clutterfit.
 */
function fillPageCache(folder) {
  const buffer = Buffer.alloc(1 << 20);
  const paths = readdirSync(folder).map((name) => join(folder, name));
  for (const path of new Map(paths.map((each) => [statSync(each).ino, each])).values()) {
    execFileSync(PYTHON, ['-c', DROP_FROM_CACHE, path]);
    const descriptor = openSync(path);
    while (readSync(descriptor, buffer));
    closeSync(descriptor);
  }
}

function errorInF({ truthOf }, path) {
  const errors = rowsOf(path).map(
    (row) => row.f / evaluateConstants(OTHER_CONSTANTS, truthOf(row.case)).f - 1,
  );
  return `${(100 * rms(errors)).toFixed(1)}%`;
}

/** One column of the table. */
function measure(campaign, sheet) {
  console.error(`Timing ${campaign.title}`);
  fillPageCache(dirname(sheet));
  const listed = rowsOf(sheet).map((row) => ({ ...row, file: join(dirname(sheet), row.file) }));
  writeFileSync(join(work, 'few.csv'), csvText(listed.slice(0, FEW)));
  const few = ours(join(work, 'few.csv'));

  // Taken in turns, so that a change in the machine's load falls on both.
  const rounds = [];
  do rounds.push({ peer: secondsOf(PYTHON, ['test/bench/peer.py', sheet, PEER_OUT]), ...ours(sheet) });
  while (rounds.length < Number(values.rounds) && rounds[0].peer + rounds[0].wall < SLOW_ROUND_SECONDS);

  const middle = (of) => median(rounds, of);
  const [{ inputs, seconds }] = rounds;
  const fileBytes = sum(inputs, (input) => input.file_bytes);
  const stages = Object.keys(seconds).map((stage) => [
    `Seconds in ${stage}, summed over threads`,
    middle((round) => round.seconds[stage]).toFixed(2),
  ]);
  return {
    Input: campaign.title,
    Recordings: inputs.length,
    'Size of one, MB': Math.round(fileBytes / inputs.length / 1e6),
    Rounds: rounds.length,
    'clutterfit, seconds': middle((round) => round.wall).toFixed(1),
    'SciPy peer, seconds': middle((round) => round.peer).toFixed(1),
    'Times as fast as the peer': (middle((round) => round.peer) / middle((round) => round.wall)).toFixed(2),
    'Peak memory, MB': Math.max(...rounds.map((round) => round.peak_memory_mb)),
    [`Peak memory for ${FEW} recordings, MB`]: few.peak_memory_mb,
    'Bytes read over file size': (sum(inputs, (input) => input.bytes_read) / fileBytes).toFixed(2),
    'rms error in f': errorInF(campaign, join(OUT, 'cases.csv')),
    "The peer's rms error in f": errorInF(campaign, PEER_OUT),
    ...Object.fromEntries(stages),
  };
}

/** A single recording is fitted by one thread, and held whole until it is done. */
function measureLong(sheet) {
  console.error('Timing one long recording');
  fillPageCache(dirname(sheet));
  const { wall, peak_memory_mb } = ours(sheet, '--centre-deg', '360');
  return `One IWRF recording of ${LONG_RECORDING.beams} beams: ${wall.toFixed(1)} s. Peak memory: ${peak_memory_mb} MB.`;
}

const measured = campaigns.flatMap((campaign, i) =>
  campaign === LONG_RECORDING ? [] : measure(campaign, sheets[i]),
);
const long = campaigns.includes(LONG_RECORDING) && measureLong(sheets[campaigns.indexOf(LONG_RECORDING)]);
const names = [...new Set(measured.flatMap(Object.keys))];
const [head, ...rows] = names.map((name) => [name, ...measured.map((column) => column[name] ?? '')]);
console.log(
  `Simulated data; ${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.versions.node}. Times are medians of the rounds.\n`,
);
if (head) for (const row of [head, head.map(() => '---'), ...rows]) console.log(`| ${row.join(' | ')} |`);
if (long) console.log(`\n${long}`);
