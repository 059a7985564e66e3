import { spawn } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'vitest';
import { csvText } from '../../pipeline/campaign/sheet/csv-text.ts';
import { writeArrowIq } from './ours.js';
import { evaluateConstants } from '../../src/model/constants.ts';
import { NWRT } from '../../src/model/dc.ts';
import { PUBLISHED } from '../../src/model/published.ts';
import { SCENES, simulatedSector } from '../../src/simulation/sector.ts';
import { ROOT } from './files.js';

export const BIN = join(ROOT, 'dist/bin/clutterfit.js');

/** Starts the built command. `ended` gives its exit code and output, which must never hold a stack trace. */
export function start(words, { env, cwd, expectsBug, command = [process.execPath, BIN] } = {}) {
  const child = spawn(command[0], [...command.slice(1), ...words.map(String)], {
    cwd,
    env: { ...process.env, ...env },
  });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'])
    child[name].setEncoding('utf8').on('data', (chunk) => (output[name] += chunk));
  const ended = new Promise((resolve) =>
    child.on('close', (code, signal) => resolve({ code, signal, ...output })),
  ).then((result) => {
    expect(result.stderr).not.toMatch(/^\s+at .*:\d+/m);
    if (!expectsBug) expect(result.stderr).not.toMatch(/fault in clutterfit/);
    return result;
  });
  return { child, output, ended };
}

export const clutterfit = (...words) => start(words).ended;

export async function succeed(...words) {
  const result = await clutterfit(...words);
  expect(result.code, result.stderr).toBe(0);
  return result;
}

export async function until(condition) {
  while (!condition()) await sleep(50);
}

/** Mostly usable gates, so that a small campaign still gives every constant. */
export const STRONG = {
  ...SCENES.mixed,
  mix: { noise: 0.15, clutter: 0.8, rain: 0.05 },
  clutterDb: [55, 90],
};

export const SMALL_CASES = [3, 5, 10, 16].map((windMph) => ({
  name: `w${windMph}`,
  foliage: 'full',
  terrain: 'urban',
  windMph,
}));

/** Writes a simulated campaign as Arrow, and returns its sheet's path and rows. */
export function writeCampaign(folder, cases = SMALL_CASES, design = {}, constants = PUBLISHED) {
  mkdirSync(folder, { recursive: true });
  const rows = cases.map((conditions, i) => {
    const plan = {
      ...NWRT,
      scene: STRONG,
      beams: 10,
      gates: 4,
      seed: 1,
      name: String(i),
      spectrum: evaluateConstants(constants, conditions),
      ...design,
    };
    const sector = simulatedSector(plan);
    writeArrowIq(join(folder, `${i}.arrow`), sector, sector.dwells);
    return {
      file: `${i}.arrow`,
      case: conditions.name,
      foliage: conditions.foliage,
      terrain: conditions.terrain,
      wind_mph: conditions.windMph,
    };
  });
  return { sheet: writeSheet(folder, rows), rows };
}

export function writeSheet(folder, rows, name = 'campaign.csv') {
  writeFileSync(join(folder, name), csvText(rows, [...new Set(rows.flatMap(Object.keys))]));
  return join(folder, name);
}

/** The environment in which support/fault.cjs strikes. A `wait` lasts until the marker file is removed. */
export function faulty(kind, part, marker) {
  return {
    expectsBug: kind === 'bug',
    env: {
      NODE_OPTIONS: `--require ${JSON.stringify(join(ROOT, 'test/support/fault.cjs'))}`,
      FAULT: JSON.stringify([kind, part, marker]),
    },
  };
}
