// Simulated wind logs: the time and memory to look up a season's recordings, each log in a new process, and how often
// the check on stuck sensors errs. That part runs with the word "stuck".
import { execFileSync } from 'node:child_process';
import { appendFileSync, mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import writeWorkbook from 'write-excel-file/node';
import { stuckSpans } from '../../pipeline/campaign/winds/checks/stuck.ts';
import { readWindLog } from '../../pipeline/campaign/winds/log.ts';
import { windMphAt } from '../support/season.js';
import { simulatedReadings } from '../support/steady-winds.js';
import { windsAt } from '../support/wind-logs.js';

const MINUTES = 365 * 24 * 60;

async function load(path) {
  const startedMs = performance.now();
  const log = await readWindLog([path], { windZone: 'America/Chicago' });
  const timesMs = Array.from({ length: 1000 }, (_, i) => Date.UTC(2023, 3, 1, 1 + 2 * i));
  const { recordings } = await windsAt(log, timesMs);
  const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
  return {
    'winds found': recordings.filter(({ windMph }) => windMph).length,
    'wall, s': Number(((performance.now() - startedMs) / 1000).toFixed(1)),
    'CPU, s': Number(((userCPUTime + systemCPUTime) / 1e6).toFixed(1)),
    'peak, MB': Math.round(maxRSS / 1024),
  };
}

function writeSeasonAt1Hz(path) {
  writeFileSync(path, 'time_utc,wind_mph\n');
  for (let day = 0; day < 90; day++) {
    const timesMs = Array.from({ length: 86_400 }, (_, second) => Date.UTC(2023, 3, 1 + day, 0, 0, second));
    const line = (ms) =>
      `${new Date(ms).toISOString().slice(0, 19)},${(windMphAt(ms) + Math.sin(ms)).toFixed(2)}\n`;
    appendFileSync(path, timesMs.map(line).join(''));
  }
}

/** The share of a sound log that is withheld, and the shortest fault that 9 in 10 logs show. */
function stuckErrors(stepMin, resolutionMps) {
  const days = stepMin < 10 ? 100 : 1000;
  const withheld = (weather, gusts) => {
    const { stuck } = stuckSpans(
      simulatedReadings({ days, stepMin, resolutionMps, weather, gusts, seed: 11 }),
    );
    const ms = stuck.reduce((sum, { fromMs, toMs }) => sum + toMs - fromMs, 0);
    return `${stuck.length} (${((100 * ms) / (days * 86_400_000)).toFixed(2)}%)`;
  };
  const logs = Array.from({ length: 20 }, (_, i) =>
    simulatedReadings({ days: 10, stepMin, resolutionMps, weather: 0.5, gusts: 0.15, seed: 100 + i }),
  );
  const isFound = (readings, hours) => {
    const first = readings.length / 2;
    const isHeld = (i) => i > first && i <= first + (60 * hours) / stepMin;
    const held = readings.map((each, i) =>
      isHeld(i) ? { ...each, windMph: readings[first].windMph } : each,
    );
    return stuckSpans(held).stuck.some(
      ({ fromMs, toMs }) => fromMs <= readings[first].endMs && readings[first].endMs <= toMs,
    );
  };
  return {
    'step, min': stepMin,
    'resolution, m/s': resolutionMps,
    days,
    'false, usual weather': withheld(0.5, 0.15),
    'false, steady weather': withheld(0.1, 0.05),
    'found after, h': [1, 2, 3, 4, 6, 8, 10, 13, 16, 20, 24, 32, 48].find(
      (hours) => logs.filter((log) => isFound(log, hours)).length >= 18,
    ),
  };
}

async function writeLogs(folder) {
  writeSeasonAt1Hz(join(folder, '90-days-at-1-hz.csv'));
  const [forwardMs, backMs] = [Date.UTC(2023, 2, 12, 8), Date.UTC(2023, 10, 5, 7)];
  const rows = Array.from({ length: MINUTES }, (_, minute) => {
    const timeMs = Date.UTC(2023, 0, 1, 6, minute);
    const local = new Date(timeMs - (timeMs >= forwardMs && timeMs < backMs ? 5 : 6) * 3_600_000);
    return {
      local,
      stamp: local.toISOString().slice(0, 19).replace('T', ' '),
      wind: windMphAt(timeMs).toFixed(2),
    };
  });
  const write = (name, head, line) =>
    writeFileSync(join(folder, name), `${head}\n${rows.map(line).join('\n')}\n`);
  write('plain.csv', 'time,wind_kt,gust_kt,direction', ({ stamp, wind }) => `${stamp},${wind},20,180`);
  write(
    'iem.csv',
    'station,station_name,valid(America/Chicago),sknt,drct',
    ({ stamp, wind }) => `OKC,OKLAHOMA CITY,${stamp},${wind},180`,
  );
  const more = (cell) => Array.from({ length: 20 }, (_, i) => `,${cell(i)}`).join('');
  write(
    'toa5-22-columns.dat',
    `"TOA5","mast"\n"TIMESTAMP","WS"${more((i) => `"T${i}"`)}\n"TS","m/s"${more(() => '"C"')}\n"","Avg"${more(() => '"Avg"')}`,
    ({ stamp, wind }) => `"${stamp}",${wind}${more(() => '21.37')}`,
  );
  const cells = rows.map(({ local, wind }) => [
    { value: local, format: 'yyyy-mm-dd hh:mm' },
    { value: Number(wind) },
  ]);
  await writeWorkbook([[{ value: 'time' }, { value: 'wind_kt' }], ...cells]).toFile(
    join(folder, 'plain.xlsx'),
  );
}

const [script, task, path] = process.argv.slice(1);
if (task === 'load') console.log(JSON.stringify(await load(path)));
else if (task === 'write') await writeLogs(path);
else if (task === 'stuck')
  console.table(
    [1, 10, 60].flatMap((stepMin) => [0.01, 0.1, 0.5144, 1].map((step) => stuckErrors(stepMin, step))),
  );
else {
  const folder = mkdtempSync(join(tmpdir(), 'clutterfit-bench-'));
  const inChild = (...words) => execFileSync(process.execPath, [script, ...words], { encoding: 'utf8' });
  try {
    inChild('write', folder);
    const measure = (file) => ({
      'size, MB': Math.round(statSync(file).size / 2 ** 20),
      ...JSON.parse(inChild('load', file)),
    });
    console.table(Object.fromEntries(readdirSync(folder).map((name) => [name, measure(join(folder, name))])));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
