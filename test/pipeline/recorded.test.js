import { expect, test } from 'vitest';
import { succeed } from '../support/cli.js';
import { csv, describeWithSamples, gates, sample, temporaryFolder } from '../support/files.js';

const { path } = temporaryFolder();

describeWithSamples('recordings of real receivers', () => {
  async function run(name, prtMs) {
    const out = path();
    const { stdout } = await succeed(
      'run',
      sample(`recorded/${name}`),
      '--prt-ms',
      prtMs,
      '--wavelength-cm',
      0.496,
      '--out',
      out,
    );
    expect([stdout, csv(out, 'cases.csv')[0]]).toMatchObject([
      expect.stringMatching(/No usable gate/),
      { n_fitted: '0', f: '' },
    ]);
    return gates(out);
  }

  test('tank.npy gets no AC shape for its DC lines or its moving target', async () => {
    const rows = await run('tank.npy', 1.142);
    expect([rows[12], rows[72], rows[40]]).toMatchObject([
      { status: 'dc_only', b: null },
      { status: 'dc_only', b: null },
      { status: 'contaminated', b: null },
    ]);
    expect([12, 72].map((gate) => rows[gate].zero_bin_db - rows[gate].floor_db)).toEqual(
      [53.2, 30.8].map((db) => expect.closeTo(db, -0.2)),
    );
  });

  test('stream.npy is lopsided', async () => {
    expect((await run('stream.npy', 0.3333)).map((row) => row.status)).toEqual(Array(4).fill('contaminated'));
  });

  test.each([
    ['touchless_button_calibration.h5', '--prt-ms 3.125 --wavelength-cm 0.496 --axes pulse,pulse,gate', 6],
    ['outdoor-fmcw.npy', '--prt-ms 45.83 --wavelength-cm 12.34', 128],
  ])('%s is read as one dwell, and is not passed off as windblown clutter', async (name, flags, count) => {
    const out = path();
    const { stdout, stderr } = await succeed(
      'run',
      sample(`recorded/${name}`),
      ...flags.split(' '),
      '--out',
      out,
    );
    const [{ n_gates, parabola_gain_db, notch30_p90_mps, note }] = csv(out, 'cases.csv');
    expect([Number(n_gates), parabola_gain_db, notch30_p90_mps]).toEqual([count, '', '']);
    expect(note).toMatch(/No usable gate|still falling.*rests on only/);
    expect(stdout + stderr).not.toMatch(/claim holds|Clear air|phase noise forbids|mildest filter/);
  });

  test('small_tank.h5 runs', async () => {
    expect(await run('small_tank.h5', 1.142)).toHaveLength(77);
  });
});
