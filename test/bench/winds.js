// Time and memory to load a simulated year of one-minute winds, in several formats. Each is loaded in a new process.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import writeWorkbook from 'write-excel-file/node';
import { readWindLog } from '../../pipeline/campaign/winds/log.ts';
import { windMphAt } from '../support/season.js';

const MINUTES = 365 * 24 * 60;

async function load(path) {
  const startedMs = performance.now();
  const { readings } = await readWindLog([path], { windZone: 'America/Chicago' });
  const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
  return {
    readings: readings.length,
    'wall, s': Number(((performance.now() - startedMs) / 1000).toFixed(1)),
    'CPU, s': Number(((userCPUTime + systemCPUTime) / 1e6).toFixed(1)),
    'peak, MB': Math.round(maxRSS / 1024),
  };
}

async function writeLogs(folder) {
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
