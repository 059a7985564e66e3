import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { COMMANDS } from '../../pipeline/cli/commands/index.ts';
import { columnName, flagName } from '../../pipeline/campaign/field.ts';
import { RECORDING_FIELDS } from '../../pipeline/campaign/recording-fields.ts';
import { SETTING_FIELDS } from '../../pipeline/campaign/settings.ts';
import { FILTERS_COLUMNS } from '../../pipeline/stages/report/tables/filters-csv.ts';
import { QUANTITIES } from '../../pipeline/stages/report/tables/quantities.ts';
import { REASONS } from '../../src/gates/reasons.ts';
import { STATUSES } from '../../src/gates/status.ts';
import * as library from '../../pipeline/index.ts';
import { SHAPES } from '../../src/model/shapes/index.ts';
import { GATE_FAULTS } from '../../src/spectrum/beam.ts';
import { BIN } from '../support/cli.js';
import { ROOT, temporaryFolder, text } from '../support/files.js';

const { root, path } = temporaryFolder();
const MANUAL = readdirSync(join(ROOT, 'docs'))
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`);
const RULE_NAMES = REASONS.map(({ name }) => name).filter(Boolean);
/** The columns that every table has, and the intervals, which the manual describes once for all. */
const SHARED_COLUMN = /^(case|foliage|terrain|wind_mph|simulated|format_version)$|_ci_/;
const LIBRARY_PAGE = text(ROOT, 'docs/library.md');
const examples = [...LIBRARY_PAGE.matchAll(/```js\n([^]*?)```\s+```text\n([^]*?)```/g)];

describe('the library page', () => {
  beforeAll(() => {
    mkdirSync(path('node_modules'));
    symlinkSync(ROOT, path('node_modules/clutterfit'), 'junction');
    const [, words] = /```sh\nclutterfit (.*)/.exec(LIBRARY_PAGE);
    execFileSync(process.execPath, [BIN, ...words.split(' ')], { cwd: root, stdio: 'pipe' });
  });

  test.each(examples.map(([, code, printed], i) => [i + 1, code, printed]))(
    'example %d prints what the manual says, and nothing else',
    (_, code, printed) => {
      const { stdout, stderr } = spawnSync(process.execPath, ['--input-type=module', '-e', code], {
        cwd: root,
        encoding: 'utf8',
      });
      expect([stderr, stdout]).toEqual(['', printed]);
    },
  );
});

test('every library example has its output, and the exports are those promised', () => {
  expect(examples.length).toBe(LIBRARY_PAGE.split('```js\n').length - 1);
  expect(Object.keys(library).sort()).toEqual([
    'InputError',
    'acDb',
    'clutterModel',
    'filterTable',
    'fitGate',
    'fitRecording',
    'openRecording',
    'periodogram',
    'poolCase',
    'publishedConstants',
    'readResults',
    'regress',
    'runCampaign',
    'scoreFilter',
    'simulateGate',
  ]);
});

test.each([
  ['docs/inputs.md', Object.keys(RECORDING_FIELDS).map(columnName)],
  [
    'docs/commands.md',
    [
      ...Object.keys(SETTING_FIELDS).map((key) => `--${flagName(key)}`),
      ...COMMANDS.map(({ usage }) => usage.split(' ')[0]),
    ],
  ],
  ['docs/outputs.md', Object.keys(QUANTITIES)],
  ['docs/filters.md', FILTERS_COLUMNS.filter((name) => !SHARED_COLUMN.test(name))],
  ['docs/library.md', Object.keys(library)],
  ['docs/rules.md', [...RULE_NAMES.filter((name) => !GATE_FAULTS.includes(name)), ...STATUSES]],
  ['docs/radar-health.md', GATE_FAULTS],
  ['docs/fitting.md', SHAPES.map(({ name }) => name)],
])('%s names everything it should', (page, names) => {
  expect(names.filter((name) => !new RegExp(`\`${name}[\` (]`).test(text(ROOT, page)))).toEqual([]);
});

test('the appendix is what "npm run docs:thresholds" writes', () => {
  const page = execFileSync(process.execPath, ['scripts/thresholds-page.js', '--print'], {
    cwd: ROOT,
    encoding: 'utf8',
  });
  expect(text(ROOT, 'docs/thresholds.md')).toBe(page);
});

test('the README lists every page', () => {
  expect(MANUAL.filter((page) => !text(ROOT, 'README.md').includes(`](${page})`))).toEqual([]);
});

const withoutCode = (file) => text(file).replace(/```[^]*?```/g, '');

/** The anchors that GitHub gives a page's headings. */
function anchorsOf(file) {
  return [...withoutCode(file).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, '')
      .replaceAll(' ', '-'),
  );
}

test.each(['README.md', ...MANUAL])('the links of %s lead to a file and a heading', (page) => {
  const links = [...withoutCode(join(ROOT, page)).matchAll(/\]\((?!http)([^)]+)\)/g)].map(([, link]) => link);
  const broken = links.filter((link) => {
    const [target, anchor] = link.split('#');
    const file = target ? join(ROOT, dirname(page), target) : join(ROOT, page);
    return !existsSync(file) || (anchor !== undefined && !anchorsOf(file).includes(anchor));
  });
  expect(broken).toEqual([]);
});

test.skipIf(process.platform === 'win32')(
  'the worked example runs as printed, and says what it quotes',
  () => {
    const blocks = (language) =>
      [...text(ROOT, 'docs/example.md').matchAll(/```(\w+)\n([^]*?)```/g)]
        .flatMap(([, own, block]) => (own === language ? [block] : []))
        .join('');
    cpSync(join(ROOT, 'data'), path('data'), { recursive: true });
    const printed = execFileSync(
      'sh',
      ['-ec', `clutterfit() { "$NODE" "$BIN" "$@" 2>&1; }\n${blocks('sh')}`],
      {
        cwd: root,
        env: { ...process.env, NODE: process.execPath, BIN },
        encoding: 'utf8',
      },
    );
    // The page warns that its last digits may differ, so decimals are not compared.
    const linesOf = (output) =>
      output
        .replace(/\d+\.\d+/g, '#')
        .trim()
        .split('\n');
    const quoted = linesOf(blocks('text'));
    expect(quoted.length).toBeGreaterThan(4);
    expect(quoted.filter((line) => !linesOf(printed).includes(line))).toEqual([]);
  },
);
