// A simulated season: short recordings with their times, and a station's log of the same winds.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { evaluateConstants } from '../../src/model/constants.ts';
import { NWRT } from '../../src/model/dc.ts';
import { SCENES, simulatedSector } from '../../src/simulation/sector.ts';
import { writeArrowIq } from './ours.js';

const MINUTE_MS = 60_000;
const HOUR_MS = 60 * MINUTE_MS;
const START_MS = Date.UTC(2024, 9, 27);
/** Chicago's clocks went back from UTC-5 to UTC-6 at this moment. */
export const CHANGE_MS = Date.UTC(2024, 10, 3, 7);
const DAYS = 14;

/** From 2.4 to 16 mph, with periods that do not divide a day. */
export function windMphAt(timeMs) {
  const hours = (timeMs - START_MS) / HOUR_MS;
  return 6.2 * Math.exp(0.6 * Math.sin(hours / 2.9) + 0.35 * Math.sin(hours / 1.3));
}

/** Five-minute readings in knots and Chicago's local time, with its repeated hour. */
export function writeLog(path) {
  const lines = ['Local time,Wind speed (knots),Gust (knots)'];
  for (let timeMs = START_MS; timeMs <= START_MS + DAYS * 24 * HOUR_MS; timeMs += 5 * MINUTE_MS) {
    const local = new Date(timeMs - (timeMs < CHANGE_MS ? 5 : 6) * HOUR_MS).toISOString();
    const knots = (windMphAt(timeMs) * 1609.344) / 1852;
    lines.push(`${local.slice(0, 16).replace('T', ' ')},${knots.toFixed(2)},${(1.5 * knots).toFixed(1)}`);
  }
  writeFileSync(path, `${lines.join('\n')}\n`);
}

/** Writes 200 recordings, five a minute apart on each of 40 occasions, and one more at each of `extraMs`. */
export function writeSeason(folder, constants, extraMs = []) {
  mkdirSync(folder, { recursive: true });
  const timesMs = Array.from(
    { length: 200 },
    (_, i) => START_MS + (15 + 7.7 * Math.floor(i / 5)) * HOUR_MS + (i % 5) * MINUTE_MS,
  );
  [...timesMs, ...extraMs].forEach((startMs, i) => {
    const spectrum = evaluateConstants(constants, {
      foliage: 'full',
      terrain: 'urban',
      windMph: windMphAt(startMs),
    });
    const sector = simulatedSector({
      ...NWRT,
      scene: SCENES.uniform,
      spectrum,
      beams: 1,
      gates: 3,
      seed: 1,
      name: String(i),
    });
    writeArrowIq(
      join(folder, `scan-${i}.arrow`),
      sector,
      sector.dwells.map((dwell) => ({ ...dwell, startMs })),
    );
  });
}
