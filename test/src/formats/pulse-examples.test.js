import { expect, test } from 'vitest';
import { largestDifference, readAll } from '../../support/arrays.js';
import { describeWithSamples, sample } from '../../support/files.js';

const read = (name, options) => readAll(sample(`../faults/files/${name}`), options);
const powerDb = ({ iq }) => 10 * Math.log10(iq.reduce((sum, x) => sum + x * x, 0) / iq.length);
const WHOLE = { dwells: [{ pulses: 4096, prtMs: 0.8 }], gaps: 0, rotationDegPerS: undefined };

describeWithSamples('simulated pulse streams that were once misread', () => {
  test.each([
    ['iwrf_stamp_jitter.gz', 'iwrf_control.gz', /varies/],
    ['iwrf_parked_in_transition.gz', 'iwrf_control.gz', /still antenna/],
    ['iwrf_xmit_info_differs.gz', 'iwrf_control.gz', /^$/],
    ['iwrf_prt_unset.gz', 'iwrf_control.gz', /^$/],
    ['iwrf_magnetron.gz', 'iwrf_control.gz', /burst phase was removed/],
    ['ts2netcdf_magnetron.nc', 'iwrf_magnetron.gz', /burst phase was removed/],
    ['rk_default_prf.rkc.gz', 'rk_control.rkc.gz', /PRT of 1 ms/],
    ['rk_stale_prt2.rkc.gz', 'rk_control.rkc.gz', /two PRTs/],
  ])('%s reads as %s', async (name, control, note) => {
    const { iq, notes, ...rest } = await read(name);
    expect(rest).toMatchObject(WHOLE);
    expect(notes.join()).toMatch(note);
    // The samples reach about 15,000.
    expect(largestDifference(iq, (await read(control)).iq)).toBeLessThan(0.02);
  });

  test('a loss shows in the times, and rotation through held angles', async () => {
    expect((await read('iwrf_lost200.gz')).gaps).toBe(1);
    expect((await read('iwrf_turning_held.gz')).rotationDegPerS).toBeCloseTo(3, 2);
  });

  test('unmarked alternation is suggested, and read as suggested', async () => {
    expect((await read('rk_atsr.rkc.gz')).notes).toEqual([expect.stringMatching(/--alternating even-h/)]);
    const { iq, dwells } = await read('rk_atsr.rkc.gz', { alternating: 'even-h' });
    const even = (await read('rk_control.rkc.gz')).iq.filter((_, i) => Math.floor(i / 8) % 2 === 0);
    expect([dwells[0].pulseStep, largestDifference(iq, even)]).toEqual([2, 0]);
  });

  test("TsArchive's V comes from the co-polar receiver, and only if it was sent", async () => {
    const [h, v] = [await read('tsa_alternating.gz'), await read('tsa_alternating.gz', { channel: 'v' })];
    expect(Math.abs(powerDb(v) - powerDb(h))).toBeLessThan(4);
    await expect(read('tsa_h_only_two_receivers.gz', { channel: 'v' })).rejects.toThrow(/no co-polar V/);
  });

  test('SigMF captures with no index are one dwell', async () => {
    const { dwells } = await read('sigmf_each_second.sigmf-meta', { prtMs: 0.8 });
    expect(dwells).toMatchObject([{ pulses: 4096, startMs: Date.UTC(2024, 4, 1, 12) }]);
  });
});
