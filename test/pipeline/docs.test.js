import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { COMMANDS } from '../../pipeline/cli/commands/index.ts';
import { columnName, flagName } from '../../pipeline/campaign/field.ts';
import { RECORDING_FIELDS } from '../../pipeline/campaign/recording-fields.ts';
import { SETTING_FIELDS } from '../../pipeline/campaign/settings.ts';
import { QUANTITIES } from '../../pipeline/stages/report/quantities.ts';
import { STATUSES } from '../../src/gates/status.ts';
import * as library from '../../src/index.ts';
import { ROOT, text } from '../support/files.js';

const PAGES = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)];
const examples = [...text(ROOT, 'docs/library.md').matchAll(/```js\n([^]*?)```\s+```text\n([^]*?)```/g)];

test.each(examples.map(([, code, printed], i) => [i + 1, code, printed]))(
  'library example %d prints what the manual says',
  (_, code, printed) => {
    // Inside the package, its own name resolves to the built library.
    expect(
      execFileSync(process.execPath, ['--input-type=module', '-e', code], { cwd: ROOT, encoding: 'utf8' }),
    ).toBe(printed);
  },
);

test('every library example has its output, and the exports are those promised', () => {
  expect(examples.length).toBe(text(ROOT, 'docs/library.md').split('```js\n').length - 1);
  expect(Object.keys(library).sort()).toEqual([
    'InputError',
    'acDb',
    'clutterModel',
    'fitGate',
    'periodogram',
    'publishedConstants',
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
  ['docs/outputs.md', [...Object.keys(QUANTITIES), ...STATUSES]],
  ['docs/library.md', Object.keys(library)],
])('%s names everything it should', (page, names) => {
  expect(names.filter((name) => !new RegExp(`\`${name}[\` (]`).test(text(ROOT, page)))).toEqual([]);
});

test.each(PAGES)('the links of %s lead somewhere', (page) => {
  const targets = [...text(ROOT, page).matchAll(/\]\((?!http)([^)#]+)/g)].map(([, target]) =>
    join(ROOT, dirname(page), target),
  );
  expect(targets.filter((target) => !existsSync(target))).toEqual([]);
});
