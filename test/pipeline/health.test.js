import { expect, test } from 'vitest';
import { healthSection, healthWarnings } from '../../pipeline/stages/report/html/health.ts';
import { clutterfit, succeed } from '../support/cli.js';
import { csv, describeWithSamples, gates, json, sample, temporaryFolder, text } from '../support/files.js';

const folder = temporaryFolder();
const TREES = ['--foliage', 'full', '--terrain', 'urban', '--wind-mph', '10'];

test('a simulated fault is repaired or left out, and named in the terminal, run.json, the report and gates.arrow', async () => {
  const [file, out] = [folder.path('clipped.arrow'), folder.path()];
  await succeed(
    'simulate',
    ...TREES,
    '--gates',
    '30',
    '--fault',
    'clipping',
    '--severity',
    '83',
    '--out',
    file,
  );
  const { stderr } = await succeed('run', file, '--out', out);
  const { clipping } = json(out, 'run.json').inputs[0].health;
  expect(clipping.rail).toBeCloseTo(10 ** (83 / 20), 0);
  expect(gates(out).filter(({ reason }) => reason === 'clipped')).toHaveLength(clipping.gates_left_out);
  for (const said of [stderr, text(out, 'report.html')])
    expect(said).toContain(`${clipping.gates_left_out} gates at the rail were left out`);
  expect(text(out, 'report.html')).toContain('Radar health');
  expect(Math.abs(csv(out, 'cases.csv')[0].f / 34.5 - 1)).toBeLessThan(0.1);
});

test('a severity outside its range is refused', async () => {
  const { stderr } = await clutterfit(
    'simulate',
    ...TREES,
    '--fault',
    'padding',
    '--severity',
    '150',
    '--out',
    folder.path('no.npy'),
  );
  expect(stderr).toMatch(/--severity of padding must be from 0 to 100/);
});

test('200 faulty recordings give one warning for each fault, and results with no checks give none', () => {
  const lost_pulses = { pulses: 3, longest_gap_pulses: 1, beams_cut: 0, gates_left_out: 0 };
  const inputs = Array.from({ length: 200 }, (_, i) => ({
    file: `<${i}>.npy`,
    summary: { health: { repaired: true, lost_pulses } },
  }));
  expect(healthWarnings({ inputs })).toEqual([expect.stringMatching(/600 pulses.*bridged.*200 recordings/)]);
  expect(healthSection({ inputs }, [])).not.toContain('<0>');
  const old = { inputs: [{ file: 'old.npy', summary: {} }, { file: 'skipped.npy' }] };
  expect([healthWarnings(old), healthSection(old, [])]).toEqual([[], '']);
});

describeWithSamples('real receivers', () => {
  test("the touchless sensor's gates share a drift of a few degrees", async () => {
    const out = folder.path();
    const radar = ['--prt-ms', '3.125', '--wavelength-cm', '0.496', '--axes', 'pulse,pulse,gate'];
    await clutterfit('run', sample('recorded/touchless_button_calibration.h5'), ...radar, '--out', out);
    const { repaired, drift, ...others } = json(out, 'run.json').inputs[0].health;
    expect([repaired, others]).toEqual([true, {}]);
    expect(drift.rms_deg).toBeGreaterThan(1);
    expect(drift.rms_deg).toBeLessThan(5);
  });
});
