import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { beforeAll, expect, test } from 'vitest';
import {
  compound,
  mat5,
  matCube,
  matMetadata,
  netcdf,
  npy,
  readAll,
  sigmfMeta,
  tar,
  writeHdf5,
} from '../support/arrays.js';
import { clutterfit, SMALL_CASES, succeed, writeCampaign, writeSheet } from '../support/cli.js';
import { csv, gates, temporaryFolder, text } from '../support/files.js';
import { iwrf, pack, pulsesOf, radarKit, tsArchive } from '../support/writers.js';

const { root, path, write } = temporaryFolder();
let cube, pulses;

beforeAll(async () => {
  const shape = { beams: 12, pulses: 1024, gates: 3 };
  const scene = { mix: { clutter: 1 }, clutterDb: [80, 80], scatter: 1 };
  writeCampaign(path('source'), [SMALL_CASES[3]], { ...shape, scene });
  cube = { ...shape, iq: (await readAll(path('source/0.arrow'))).iq.map((value) => value / 2 ** 15) };
  pulses = pulsesOf(cube, (beam) => 354 + beam);
});

test('one sector gives the same fits in every format, whatever the file is called', async () => {
  const files = {
    npy: npy(cube),
    fortran: npy(cube, { fortran: true, descr: '>c16' }),
    ...Object.fromEntries(
      [1, 2, 3, 4, 5].map((encoding) => [
        `iwrf${encoding}`,
        iwrf(pulses, { encoding, littleEndian: encoding % 2 === 1 }),
      ]),
    ),
    tsarchive: tsArchive(pulses),
    legacy: gzipSync(tsArchive(pulses, { legacy: true })),
    radarkit: radarKit(pulses),
    mat: mat5([matCube(cube), ...matMetadata(cube)], { compressed: true }),
    sigmf: tar({ 'a.sigmf-meta': sigmfMeta(cube), 'a.sigmf-data': pack(cube.iq, 'Float32') }),
    hdf5: readFileSync(await writeHdf5(path(), [['x', ...compound(cube, ['beam', 'pulse', 'gate'])]])),
    netcdf: readFileSync(await netcdf(path(), pulses)),
  };
  const rows = Object.entries(files).map(([name, bytes]) => {
    write(bytes, `${name}.dat`);
    const radar = ['npy', 'fortran', 'hdf5'].includes(name) ? { prt_ms: 0.8, wavelength_cm: 9.4 } : {};
    return { file: `${name}.dat`, case: name, foliage: 'full', terrain: 'urban', wind_mph: 16, ...radar };
  });
  const sheet = writeSheet(root, rows);
  for (const knee of [[], ['--q0-db', 15]]) {
    const out = path();
    await succeed('run', sheet, ...knee, '--out', out);
    const all = gates(out);
    const reference = all.filter((row) => row.case === 'npy');
    expect(reference.filter((row) => row.status === 'ok').length).toBeGreaterThan(25);
    all.forEach((row, i) => {
      const same = reference[i % reference.length];
      expect([row.beam, row.gate, row.status], row.case).toEqual([same.beam, same.gate, same.status]);
      if (same.status !== 'ok') return;
      // Sixteen bits add noise some 20 dB under the floor. The other formats lose nothing.
      const rounded = /iwrf[234]|tsarchive|legacy/.test(row.case);
      const share = rounded ? 0.2 : 0.01;
      for (const [name, error] of [
        ['b', same.b_error],
        ['f', same.f_error],
        // In so short a dwell one gate barely fixes a free knee, and then rounding moves c by up to half a dB.
        ['c', rounded && !knee.length ? 2.5 : 1],
        ['floor_db', 1],
      ])
        expect(Math.abs(row[name] - same[name]) / error, `${row.case} ${name} ${knee}`).toBeLessThan(share);
    });
  }
});

test('inspect shows what a recording holds and which beams would be used', async () => {
  const file = write(iwrf(pulses.toSpliced(100, 1)));
  expect(JSON.parse((await succeed('inspect', file, '--json')).stdout)).toMatchObject({
    format: 'IWRF',
    beams: 12,
    pulses: 1024,
    gates: 3,
    prt_ms: 0.8,
    wavelength_cm: 9.4,
    gaps: 1,
    beams_used: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10],
  });
  expect((await succeed('inspect', file, '--centre-deg', 4)).stdout).toMatch(
    /beams used +4–7, azimuth 358° to 1°/,
  );
  expect((await succeed('inspect', write(npy(cube)))).stdout).toMatch(/PRT +not in the file/);
});

test('alternating polarisation halves the Nyquist velocity of the fits', async () => {
  await succeed(
    'run',
    write(
      iwrf(
        pulses.map((pulse, i) => ({ ...pulse, horizontal: i % 2 })),
        { mode: 2 },
      ),
    ),
    '--out',
    path('alternating'),
  );
  expect(gates(path('alternating'))[0]).toMatchObject({ points: 512, nyquist_mps: 29.375 / 2 });
});

test('a rotating antenna is refused, with its rate', async () => {
  const file = write(iwrf(pulsesOf(cube, (beam, pulse) => 0.01 * (1024 * beam + pulse))));
  expect(await clutterfit('run', file, '--out', path())).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/rotating, at 12.5°\/s/),
  });
  expect(JSON.parse((await succeed('inspect', file, '--json')).stdout).rotation_deg_per_s).toBeCloseTo(
    12.5,
    1,
  );
});

test('init drafts a sheet, and convert keeps just the centre beams with the same results', async () => {
  write(iwrf(pulses), 'field/day 2/scan.iwrf_ts');
  write(gzipSync(tsArchive(pulses)), 'field/day 10/KOUN.20130520.H');
  write('notes', 'field/notes.txt');
  const sheet = path('field/campaign.csv');
  expect((await succeed('init', path('field'))).stderr).toMatch(/left out: notes.txt/);
  expect(csv(sheet).map((row) => row.file)).toEqual(['day 2/scan.iwrf_ts', 'day 10/KOUN.20130520.H']);
  expect(await clutterfit('init', path('field'))).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/--force/),
  });
  expect(await clutterfit('run', sheet, '--out', path())).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/row 2, column foliage: it is empty/),
  });

  writeSheet(
    path('field'),
    csv(sheet).map((row) => ({ ...row, foliage: 'full', terrain: 'urban', wind_mph: 16, range_min_km: 0.3 })),
  );
  expect(
    JSON.parse((await succeed('inspect', sheet, '--json')).stdout).recordings.map((each) => each.format),
  ).toEqual(['IWRF', 'TsArchive']);
  await succeed('convert', sheet, '--out', path('centre'));
  expect((await readAll(path('centre/1-scan.arrow'))).dwells.map((dwell) => dwell.beam)).toEqual([
    1, 2, 3, 4, 5, 6, 7, 8, 9, 10,
  ]);
  await succeed('run', sheet, '--out', path('before'));
  await succeed('run', path('centre/campaign.csv'), '--out', path('after'));
  expect(text(path('after'), 'cases.csv')).toBe(text(path('before'), 'cases.csv'));

  const input = path('field/day 2/scan.iwrf_ts');
  expect(await clutterfit('convert', input, '--out', input, '--force')).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/is an input/),
  });
});
