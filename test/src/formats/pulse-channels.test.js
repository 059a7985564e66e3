import { describe, expect, test } from 'vitest';
import { Random } from '../../../src/statistics/random.ts';
import { largestDifference, readAll } from '../../support/arrays.js';
import { temporaryFolder } from '../../support/files.js';
import { roundTrips, series } from '../../support/pulse-files.js';
import { iwrf, iwrfPacket } from '../../support/writers.js';

const folder = temporaryFolder();
const TRIPS = roundTrips(folder);
const random = new Random(8);

/** Simulated still echo in two gates, of some strength and phase, with a little noise. */
function echo(amplitude, degrees = 0) {
  const radians = (degrees * Math.PI) / 180;
  return [0, 1].flatMap((gate) =>
    [Math.cos(gate + radians), Math.sin(gate + radians)].map(
      (x) => amplitude * (x + 0.005 * random.normal()),
    ),
  );
}

const amplitudeOf = ({ iq }) => Math.hypot(iq[0], iq[1]);
const near = (amplitude) => expect.closeTo(amplitude, 1.5);

describe.each(['IWRF', 'LROSE NetCDF'])("%s: a magnetron's phase", (format) => {
  const bursts = Array.from({ length: 64 }, () => 360 * random.uniform() - 180);
  const pulses = (present) =>
    series(64, (i) => ({ cohered: 0, burstDeg: bursts[i], h: echo(1, present ? bursts[i] : 0) }));
  const labelled = (mode) => ({
    phaseMode: mode === 'RANDOM' ? 2 : 1,
    attributes: { proc_xmit_phase_mode: `IWRF_XMIT_PHASE_MODE_${mode}` },
  });
  const still = series(64).flatMap(() => echo(1));

  test.each([
    [true, 'RANDOM', /phase was removed/],
    [true, 'FIXED', /header does not ask/],
    [false, 'RANDOM', /already coherent/],
    [false, 'FIXED', /^$/],
  ])('that is present (%s) in a file labelled %s ends up absent', async (present, mode, note) => {
    const { iq, notes } = await TRIPS[format](pulses(present), labelled(mode));
    expect(largestDifference(iq, still)).toBeLessThan(0.05);
    expect(notes.join()).toMatch(note);
  });

  test('is removed or left as the user says', async () => {
    const error = async (present, cohere) =>
      largestDifference((await TRIPS[format](pulses(present), labelled('RANDOM'), { cohere })).iq, still);
    expect(await error(true, 'yes')).toBeLessThan(0.05);
    expect(await error(true, 'no')).toBeGreaterThan(1);
    expect(await error(false, 'yes')).toBeGreaterThan(1);
  });
});

test('LROSE NetCDF with no burst phases cannot be cohered, and its fill value is no sample', async () => {
  await expect(TRIPS['LROSE NetCDF'](series(32), {}, { cohere: 'yes' })).rejects.toThrow(/no burst_arg_hc/);
  const { iq } = await TRIPS['LROSE NetCDF'](series(32, (i) => (i === 1 ? { h: [-9999, -9999] } : {})));
  expect([...iq.subarray(0, 4)]).toEqual([0.5, 0.25, NaN, NaN]);
});

test("LROSE NetCDF's label tells alternation from a PRT that is wrong by half", async () => {
  const read = async (mode) =>
    (
      await TRIPS['LROSE NetCDF'](
        series(64, (i) => ({ timeS: 0.0016 * i })),
        { attributes: { proc_xmit_rcv_mode: mode } },
      )
    ).dwells;
  expect(await read('IWRF_ALT_HV_CO_CROSS')).toMatchObject([{ prtMs: 0.8, pulseStep: 2 }]);
  expect(await read('IWRF_SIM_HV_FIXED_HV')).toMatchObject([{ prtMs: 1.6, pulseStep: 1 }]);
});

describe.each(['IWRF', 'TsArchive', 'RadarKit', 'SigMF'])('%s: H and V in turn, unmarked', (format) => {
  const pulses = (vAmplitude, vDegrees) =>
    series(128, (i) => ({ h: i % 2 ? echo(vAmplitude, vDegrees) : echo(1) }));

  test.each([
    [0.05, 0],
    [0.7, 0],
    [1, 30],
  ])('are suggested when V is %d as strong and %d° away', async (...v) => {
    expect((await TRIPS[format](pulses(...v))).notes).toEqual([
      expect.stringMatching(/--alternating even-h/),
    ]);
  });

  test('are not suggested for one polarisation, nor against the word of the user', async () => {
    expect((await TRIPS[format](pulses(1, 0))).notes).toEqual([]);
    expect((await TRIPS[format](pulses(0.5, 0), {}, { alternating: 'no' })).notes).toEqual([]);
  });

  test.each([
    ['even-h', 'h', 1],
    ['even-h', 'v', 0.5],
    ['odd-h', 'h', 0.5],
  ])('are read with %s, channel %s', async (alternating, channel, amplitude) => {
    const recording = await TRIPS[format](pulses(0.5, 0), {}, { alternating, channel });
    expect(recording.dwells).toMatchObject([{ pulses: 64, prtMs: 0.8, pulseStep: 2 }]);
    expect([amplitudeOf(recording), amplitudeOf({ iq: recording.iq.slice(-4) })]).toEqual([
      near(amplitude),
      near(amplitude),
    ]);
  });
});

describe('of two receivers, with H and V in turn', () => {
  /** Co-polar H has amplitude 1, co-polar V 0.7, and cross-polar echo 0.05. */
  const pulses = (fixed) =>
    series(128, (i) => {
      const [co, cross] = [echo(i % 2 ? 0.7 : 1), echo(0.05)];
      return { horizontal: 1 - (i % 2), ...(fixed && i % 2 ? { h: cross, v: co } : { h: co, v: cross }) };
    });

  test.each([
    ['IWRF', { mode: 3 }, false],
    ['IWRF', { mode: 4 }, true],
    ...[false, true].flatMap((fixed) => [
      ['IWRF', {}, fixed],
      ['TsArchive', { polarisation: 2 }, fixed],
      ['RadarKit', {}, fixed],
    ]),
  ])('%s %j takes the co-polar one (fixed receivers: %s)', async (format, written, fixed) => {
    const alternating = format === 'RadarKit' ? 'even-h' : undefined;
    const read = async (channel) =>
      amplitudeOf(await TRIPS[format](pulses(fixed), written, { channel, alternating }));
    expect([await read('h'), await read('v')]).toEqual([near(1), near(0.7)]);
  });
});

test.each([
  ['IWRF', { mode: 7 }, 0.05],
  ['IWRF', { processing: [[128, 'Int32', 1]] }, 0.05],
  ['TsArchive', { polarisation: 0 }, 0.05],
  ['RadarKit', {}, 0],
  ['LROSE NetCDF', { channel: 'v', attributes: { proc_xmit_rcv_mode: 'IWRF_H_ONLY_FIXED_HV' } }, 0],
])('%s %j refuses a V that was never sent', async (format, written, cross) => {
  const pulses = series(32, () => ({ h: echo(1), v: echo(cross) }));
  await expect(TRIPS[format](pulses, written, { channel: 'v' })).rejects.toThrow(/no co-polar V/);
});

test("IWRF's xmit_info counts only where ts_processing is silent", async () => {
  const pulses = series(32, () => ({ h: echo(1), v: echo(0.7) }));
  const read = (mode) =>
    readAll(
      folder.write(Buffer.concat([iwrfPacket(0x0b, 128, [[64, 'Int32', 7]]), iwrf(pulses, { mode })])),
      { channel: 'v' },
    );
  expect(amplitudeOf(await read(5))).toEqual(near(0.7));
  await expect(read(0)).rejects.toThrow(/no co-polar V/);
});
