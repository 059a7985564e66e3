import { cpSync, existsSync, readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { commonest } from '../../src/statistics/descriptive.ts';
import { evaluateConstants } from '../../src/model/constants.ts';
import { PUBLISHED } from '../../src/model/published.ts';
import { npy, readAll } from '../support/arrays.js';
import { CASES } from '../support/campaigns.js';
import { clutterfit, SMALL_CASES, succeed, writeCampaign, writeSheet } from '../support/cli.js';
import { csv, gates, gatesTable, json, temporaryFolder, text } from '../support/files.js';

const { path, write } = temporaryFolder();
const RADAR = ['--prt-ms', 0.8, '--wavelength-cm', 9.4];

describe('a campaign simulated from the published constants', () => {
  const out = path('published-out');
  let result;
  beforeAll(async () => {
    result = await succeed(
      'run',
      writeCampaign(path('published'), CASES, { beams: 12, gates: 14 }).sheet,
      '--out',
      out,
    );
  });

  test('gives each case, near its truth and with an interval', () => {
    const rows = csv(out, 'cases.csv');
    expect(Object.keys(rows[0]).slice(0, 12)).toEqual([
      'case',
      'foliage',
      'terrain',
      'wind_mph',
      'n_gates',
      'n_fitted',
      'a',
      'b',
      'c',
      'd',
      'd_n',
      'f',
    ]);
    rows.forEach((row, i) => {
      expect(row).toMatchObject({
        case: CASES[i].name,
        n_gates: '140',
        simulated: 'true',
        format_version: '2',
      });
      expect(Math.abs(row.f - evaluateConstants(PUBLISHED, CASES[i]).f)).toBeLessThan(
        row.f_ci_high - row.f_ci_low,
      );
      expect((row.f_ci_high - row.f_ci_low) / row.f).toBeLessThan(0.4);
      expect([row.f_ci_low - row.f < 0, row.f_ci_high - row.f > 0]).toEqual([true, true]);
      expect((2 * row.f * (row.f - row.b)) / (row.q0 - row.c) / row.a).toBeCloseTo(1, 6);
    });
  });

  test('gives a row for each gate of the centre beams, with units, and ok exactly for those in the median', () => {
    const rows = gates(out);
    expect([...new Set(rows.map((row) => row.beam))]).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9, 10]);
    expect(rows[15]).toMatchObject({
      case: CASES[0].name,
      file: '0.arrow',
      beam: 2,
      gate: 1,
      azimuth: 2,
      range: 0.48,
      simulated: true,
    });
    for (const row of csv(out, 'cases.csv'))
      expect(rows.filter((gate) => gate.case === row.case && gate.status === 'ok')).toHaveLength(
        Number(row.n_fitted),
      );
    expect(rows.filter((row) => (row.status === 'ok') !== (row.reason === null))).toEqual([]);
    expect(rows.find((row) => row.status === 'noise_only').reason).toBe('white');
    expect(rows.filter((row) => row.status === 'noise_only').map((row) => row.b)).toEqual(
      Array(json(out, 'run.json').counts.noise_only).fill(null),
    );
    const { schema } = gatesTable(out);
    expect(
      Object.fromEntries(schema.fields.map((field) => [field.name, field.metadata.get('unit')])),
    ).toMatchObject({ range: 'km', b: 'dB/(m/s)', d_n: 'dB', R: 'm/s' });
    expect(schema.metadata.get('format_version')).toBe('2');
  });

  test('gives the constant table beside the published one', () => {
    const rows = csv(out, 'constants.csv');
    expect(rows.map((row) => `${row.constant} ${row.foliage}${row.terrain} ${row.published}`)).toEqual([
      ...[
        'b0  14.2',
        'b1  1.92',
        'c0  65.3',
        'd0 urban 40.4',
        'd1 urban -0.63',
        'd2 urban 2.7',
        'd0 prairie 417.7',
        'd1 prairie -0.95',
      ],
      ...['d2 prairie 0.8', 'f0 full 130.3', 'f1 full -41.6', 'f0 light 191.3', 'f1 light -49', 'q0  15'],
      'c0_minus_q0  50.3',
    ]);
    expect(rows[9]).toMatchObject({ wind_min_mph: '2.5', wind_max_mph: '17', verdict: 'consistent' });
    expect([rows[2].note, rows[13].verdict]).toEqual([
      expect.stringMatching(/our reading of d_n/),
      'consistent',
    ]);
    expect(result.stdout).toMatch(/f0 +full foliage +1\d\d.*130\.3/);
    expect(result.stderr).toMatch(/Fitted 1 of 14, about .* left/);
    expect(text(out, 'constants.tex')).toMatch(/\$f_1\$ & light foliage & \$-\$/);
  });

  test('says that it is simulated wherever it is shown', () => {
    const shown = json(out, 'run.json').outputs.filter((name) => /\.(svg|html|tex)$/.test(name));
    expect(shown.length).toBeGreaterThan(50);
    for (const content of [result.stdout, ...shown.map((name) => text(out, name))])
      expect(content).toMatch(/simulated data/i);
  });

  test("passes validate, which shows the published table's faults", async () => {
    expect((await succeed('validate', out)).stdout).toMatch(
      /prairie terrain below 2\.245 mph[^]*show no difference/,
    );
    expect(JSON.parse((await succeed('validate', out, '--against', out, '--json')).stdout).outcome).toBe(
      'consistent',
    );
  });

  test('is told apart from one with f0 = 105 and f1 = −31', async () => {
    const constants = { ...PUBLISHED, foliage: { ...PUBLISHED.foliage, full: { f0: 105, f1: -31 } } };
    const other = path('other-out');
    await succeed(
      'run',
      writeCampaign(path('other'), CASES, { gates: 14, seed: 2 }, constants).sheet,
      '--out',
      other,
    );
    expect(
      csv(other, 'constants.csv')
        .filter((row) => row.foliage === 'full')
        .map((row) => row.verdict),
    ).toEqual(['differs', 'differs']);
    for (const words of [[], ['--against', join(out, 'constants.json')]]) {
      expect(await clutterfit('validate', other, ...words)).toMatchObject({
        code: 4,
        stdout: expect.stringMatching(/differ from .* in .*f0 \(full foliage\)/),
      });
    }
    await succeed('validate', other, '--against', write(JSON.stringify(constants)));
  });

  test('has its report rebuilt from a copy of the visible files, with no I/Q', async () => {
    const copy = path('copy');
    cpSync(out, copy, {
      recursive: true,
      filter: (source) => !/\.clutterfit$|figures$|report\.html$/.test(source),
    });
    rmSync(path('published'), { recursive: true });
    await succeed('report', copy);
    for (const name of json(out, 'run.json').outputs)
      expect(readFileSync(join(copy, name)).equals(readFileSync(join(out, name))), name).toBe(true);
    writeFileSync(
      join(copy, 'results.json'),
      text(out, 'results.json').replace('"format_version":2', '"format_version":3'),
    );
    expect(await clutterfit('report', copy)).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/Upgrade clutterfit/),
    });
  });

  test('serves as a model', async () => {
    const { stdout } = await succeed(
      'model',
      '--constants',
      out,
      '--foliage',
      'full',
      '--terrain',
      'urban',
      '--wind-mph',
      1,
      '--json',
    );
    expect(JSON.parse(stdout)).toMatchObject({
      f: json(out, 'constants.json').foliage.full.f0,
      source: expect.stringMatching(/simulated/),
    });
    expect(JSON.parse(stdout).warnings.join()).toMatch(/2\.5–17 mph/);
  });
});

describe('a small campaign', () => {
  const folder = path('small');
  let sheet, rows;
  beforeAll(() => {
    ({ sheet, rows } = writeCampaign(folder, SMALL_CASES, { gates: 12 }));
  });
  const run = async (input, ...words) => {
    const out = path();
    return { out, ...(await clutterfit('run', input, '--out', out, ...words)) };
  };

  test("by the paper's method pools the gates that show their floor, and takes f from the median parabola", async () => {
    const { out } = await run(sheet);
    const [usual, paper] = [
      csv(out, 'cases.csv'),
      csv((await run(sheet, '--method', 'paper')).out, 'cases.csv'),
    ];
    const withFloor = gates(out).filter((gate) => gate.status === 'ok' && gate.c !== null);
    paper.forEach((row, i) => {
      expect(Number(row.n_fitted)).toBe(withFloor.filter((gate) => gate.case === row.case).length);
      expect(Math.abs(row.b / usual[i].b - 1)).toBeLessThan(0.06);
      const square = row.b ** 2 + 2 * row.a * (15 - row.c);
      expect([Number(row.f), row.root_clamped]).toEqual([
        expect.closeTo((row.b - Math.sqrt(Math.max(square, 0))) / 2, 3),
        String(square < 0),
      ]);
    });
  });

  test('passes each threshold flag to its own rule', async () => {
    const flags = {
      '--min-ac-db': 90,
      '--max-asymmetry-sigma': 1,
      '--max-line-db': 5,
      '--min-floor-db': 50,
    };
    const found = [];
    for (const flag of Object.entries(flags)) {
      const all = gates((await run(join(folder, '2.arrow'), ...flag)).out);
      found.push(commonest(all.filter((gate) => gate.b).map((gate) => gate.reason ?? gate.floor_is_noise)));
    }
    expect(found).toEqual(['low_peak', 'lopsided', 'line', 1]);
  });

  test('plot-gate gives the status that the run gave, also where the whole case was withheld', async () => {
    const { out } = await run(
      writeSheet(folder, [rows[0], { ...rows[0], file: '1.arrow' }], 'pair.csv'),
      '--min-ac-db',
      59,
    );
    const { file, beam, gate } = gates(out).find((each) => each.reason === 'case_too_weak');
    const { stdout } = await succeed(
      'plot-gate',
      out,
      '--file',
      file,
      '--beam',
      beam,
      '--gate',
      gate,
      '--out',
      path('withheld.svg'),
    );
    expect(stdout).toMatch(/: weak, [^]*rule case_too_weak/);
  });

  test('takes the other reading of d_n', async () => {
    const { out } = await run(sheet, '--dn-definition', 'length');
    for (const row of [...csv(out, 'cases.csv'), gates(out).find((gate) => gate.status === 'ok')])
      expect(row.d - row.d_n).toBeCloseTo(36.1236, 3);
  });

  test('pools rows, splits one sector by range, and leaves undetermined constants empty', async () => {
    const split = [
      { ...rows[0], range_max_km: 1.2 },
      { ...rows[0], case: 'far', terrain: 'marsh', range_min_km: 1.2 },
      { ...rows[0], file: '1.arrow', range_max_km: 0.5 },
    ];
    const { out, code, stderr } = await run(writeSheet(folder, split, 'split.csv'));
    expect(stderr).toMatch(/ 2 to fit/);
    expect([code, csv(out, 'cases.csv').map((row) => row.n_gates)]).toEqual([0, ['60', '80']]);
    const constants = csv(out, 'constants.csv');
    expect(constants.find((row) => row.constant === 'f0')).toMatchObject({
      value: '',
      verdict: 'undetermined',
      note: expect.stringMatching(/2 different winds/),
    });
    expect(constants.find((row) => row.terrain === 'marsh')).toMatchObject({
      value: '',
      published: '',
      verdict: '',
    });
  });

  test('with a cut and an unreadable recording completes, names them and exits 3', async () => {
    cpSync(join(folder, '1.arrow'), join(folder, 'cut.arrow'));
    truncateSync(join(folder, 'cut.arrow'), 3_000_000);
    writeFileSync(join(folder, 'junk.bin'), Buffer.alloc(500, 7));
    const { out, code, stderr } = await run(
      writeSheet(
        folder,
        [rows[0], { ...rows[1], file: 'cut.arrow' }, { ...rows[2], file: 'junk.bin' }, rows[3]],
        'damaged.csv',
      ),
    );
    expect([code, stderr]).toEqual([
      3,
      expect.stringMatching(/cut\.arrow was cut short[^]*junk\.bin was skipped/),
    ]);
    expect(json(out, 'run.json').problems).toMatchObject([
      { file: 'cut.arrow', status: 'cut_short' },
      { file: 'junk.bin', status: 'skipped' },
    ]);
    expect(csv(out, 'cases.csv').map((row) => [row.n_gates, row.f === ''])).toEqual([
      ['120', false],
      ['84', false],
      ['0', true],
      ['120', false],
    ]);
    expect(await run(join(folder, 'junk.bin'))).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/junk\.bin: It is not in a known format/),
    });
  });

  test("keeps users' text as text", async () => {
    const labels = rows.map((row, i) => ({
      ...row,
      case: ['<b>&"', '=1+1', '../x\x1b[2J', '__proto__'][i],
      foliage: '__proto__',
      terrain: '@50%_\\',
    }));
    const { out, code, stdout } = await run(writeSheet(folder, labels, 'labels.csv'));
    expect([code, csv(out, 'cases.csv').map((row) => row.case)]).toEqual([
      0,
      ['<b>&"', "'=1+1", '../x\x1b[2J', '__proto__'],
    ]);
    expect(Object.keys(json(out, 'constants.json').foliage)).toEqual(['__proto__']);
    for (const content of [text(out, 'figure5.svg'), text(out, 'report.html')])
      expect([content.includes('<b>'), content.includes('&lt;b&gt;&amp;&quot;')]).toEqual([false, true]);
    expect(text(out, 'constants.tex')).toContain('@50\\%\\_\\textbackslash{}');
    expect(stdout + readdirSync(join(out, 'figures'))).not.toMatch(/\.\.\/|\p{Cc}\[2J/u);
    await succeed('validate', out, '--against', out);
  });

  test('one recording gives its gates and case, a bad gate ends nothing, and a flag overrides the file with a note', async () => {
    const { iq } = await readAll(join(folder, '2.arrow'));
    iq[2 * 3] = NaN;
    for (let pulse = 0; pulse < 4096; pulse++) iq.fill(0, 2 * (12 * pulse + 5), 2 * (12 * pulse + 6));
    const bare = write(
      npy({ beams: 1, pulses: 4096, gates: 12, iq }, { axes: ['pulse', 'gate'] }),
      'sector.npy',
    );
    const { out, code } = await run(bare, ...RADAR);
    expect([code, existsSync(join(out, 'constants.csv')), csv(out, 'cases.csv')[0].case]).toEqual([
      0,
      false,
      'sector',
    ]);
    expect([gates(out)[3].status, gates(out)[5].status, gates(out)[0].range]).toEqual([
      'non_finite',
      'no_signal',
      null,
    ]);
    expect(await run(bare)).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/--prt-ms.*--wavelength-cm/),
    });

    const [own, doubled] = [
      await run(join(folder, '2.arrow')),
      await run(join(folder, '2.arrow'), '--prt-ms', 1.6),
    ];
    expect(doubled.stderr).toMatch(/prt_ms 1.6 overrides the file's 0.8/);
    expect(csv(doubled.out, 'cases.csv')[0].b / csv(own.out, 'cases.csv')[0].b).toBeCloseTo(2, 1);
  });
});
