import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { evaluateConstants } from '../../src/model/constants.ts';
import { NWRT } from '../../src/model/dc.ts';
import { PUBLISHED } from '../../src/model/published.ts';
import { simulatedSector } from '../../src/simulation/sector.ts';
import { STRONG, writeSheet } from './cli.js';
import { iwrf, pulsesOf } from './writers.js';

/** Writes a simulated sector across north as one IWRF file, and as three that are cut inside beams. Returns their sheets. */
export function writeSplitSector(folder) {
  const [beams, pulses, gates] = [16, 2048, 4];
  const conditions = { foliage: 'full', terrain: 'urban', windMph: 10 };
  const spectrum = evaluateConstants(PUBLISHED, conditions);
  const sector = simulatedSector({ ...NWRT, spectrum, scene: STRONG, beams, pulses, gates, seed: 1 });
  const iq = new Float32Array(2 * beams * pulses * gates);
  for (const dwell of sector.dwells)
    sector.read(dwell, 0, pulses, iq.subarray(2 * pulses * gates * dwell.beam));
  const all = pulsesOf({ beams, pulses, gates, iq }, (beam) => beam - 8);
  const [first, second] = [5 * pulses + 700, 9 * pulses + 3];
  const files = { whole: all, a: all.slice(0, first), b: all.slice(first, second), c: all.slice(second) };
  for (const [name, some] of Object.entries(files))
    writeFileSync(join(folder, `${name}.iwrf_ts`), iwrf(some));
  const row = (name) => ({
    file: `${name}.iwrf_ts`,
    case: 'trees',
    foliage: 'full',
    terrain: 'urban',
    wind_mph: 10,
  });
  return {
    whole: writeSheet(folder, [row('whole')], 'whole.csv'),
    split: writeSheet(folder, ['a', 'b', 'c'].map(row), 'split.csv'),
  };
}
