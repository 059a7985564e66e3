import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { tableFromIPC } from 'apache-arrow';
import { parse } from 'csv-parse/sync';
import { afterAll, describe } from 'vitest';

export const ROOT = resolve(import.meta.dirname, '../..');

/** A folder that goes when the calling file's tests end. Call it at the top level. */
export function temporaryFolder() {
  const root = mkdtempSync(join(tmpdir(), 'clutterfit-test-'));
  afterAll(() => rmSync(root, { recursive: true, force: true }));
  let made = 0;
  const path = (name = `item-${made++}`) => join(root, name);
  const write = (content, name) => {
    const file = path(name);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, content);
    return file;
  };
  return { root, path, write };
}

const SAMPLES = resolve(ROOT, '../shared/samples');
export const sample = (name) => join(SAMPLES, name);

/** Files written by other tools are not ours to ship, so their tests run only where they are at hand. */
export function describeWithSamples(name, body) {
  const present = existsSync(SAMPLES);
  if (!present) console.warn(`Skipping "${name}": ../shared/samples is absent.`);
  describe.skipIf(!present)(name, body);
}

export const text = (...parts) => readFileSync(join(...parts), 'utf8');
export const json = (...parts) => JSON.parse(text(...parts));
export const csv = (...parts) => parse(text(...parts), { columns: true, bom: true });
export const gatesTable = (folder) => tableFromIPC(readFileSync(join(folder, 'gates.arrow')));
export const gates = (folder) =>
  gatesTable(folder)
    .toArray()
    .map((row) => row.toJSON());

/** The files that must not depend on how a run was spread out or interrupted. */
export function tables(folder) {
  const names = ['cases.csv', 'constants.csv', 'constants.json', 'curves.csv', 'figure5.svg', 'figure6.svg'];
  return {
    ...Object.fromEntries(names.map((name) => [name, text(folder, name)])),
    gates: readFileSync(join(folder, 'gates.arrow')).toString('base64'),
  };
}
