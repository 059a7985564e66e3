// The speed benchmark's simulated input. It is kept between runs, since making it takes longer than they do.
import { appendFileSync, existsSync, linkSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { csvText } from '../../pipeline/campaign/sheet/csv-text.ts';
import { writeNpyIq } from '../support/ours.js';
import { evaluateConstants } from '../../src/model/constants.ts';
import { NWRT } from '../../src/model/dc.ts';
import { SCENES, simulatedSector } from '../../src/simulation/sector.ts';
import { CASES, OTHER_CONSTANTS } from '../support/campaigns.js';
import { fill, iwrfHead, iwrfPulse, tsArchiveHead, tsArchivePulse } from '../support/writers.js';

export const [BEAMS, GATES, SECTOR_BEAMS] = [10, 512, 90];

// A third of the gates hold clutter worth fitting. Another 12% hold echoes that must be transformed to be rejected.
const mix = { noise: 0.55, clutter: 0.33, tower: 0.04, rain: 0.04, target: 0.04 };
const scene = { ...SCENES.mixed, mix, clutterDb: [35, 90] };

function sectorOf(conditions) {
  return simulatedSector({
    ...NWRT,
    spectrum: evaluateConstants(OTHER_CONSTANTS, conditions),
    scene,
    beams: BEAMS,
    gates: GATES,
    seed: 1,
    name: conditions.name,
  });
}

/** A whole 90-beam sector. Outside the centre only headers are read, so `blankOf` leaves those samples zero. */
function writePulses(path, head, pulseOf, blankOf) {
  const sector = sectorOf(CASES[2]);
  const iq = new Float32Array(2 * NWRT.pulses * GATES);
  writeFileSync(path, head);
  for (let beam = 0; beam < SECTOR_BEAMS; beam++) {
    const dwell = sector.dwells[beam - 40];
    if (dwell) sector.read(dwell, 0, NWRT.pulses, iq);
    const records = Array.from({ length: NWRT.pulses }, (_, i) => {
      const pulse = { azimuth: beam, counter: beam * NWRT.pulses + i, h: [] };
      // Scaled to lie under a receiver's saturation.
      return dwell
        ? pulseOf({
            ...pulse,
            h: iq.subarray(2 * GATES * i, 2 * GATES * (i + 1)).map((value) => value / 2 ** 15),
          })
        : blankOf(pulse);
    });
    appendFileSync(path, Buffer.concat(records));
  }
}

function withZeros(record) {
  return Buffer.concat([record], record.length + 4 * GATES);
}

function writeSheet(folder, name, rows) {
  const lines = rows.map(({ file, name, foliage, terrain, windMph }) => ({
    file,
    case: name,
    foliage,
    terrain,
    wind_mph: windMph,
    prt_ms: NWRT.prtMs,
    wavelength_cm: NWRT.wavelengthCm,
  }));
  writeFileSync(join(folder, name), csvText(lines));
}

/** More recordings at no cost in disk or page cache: hard links, which count as files of their own. */
function copies(folder, file, count) {
  return Array.from({ length: count }, (_, copy) => {
    linkSync(join(folder, file), join(folder, `${copy}-${file}`));
    return `${copy}-${file}`;
  });
}

export function makeData(folder) {
  if (existsSync(join(folder, 'complete'))) return;
  console.log(`Simulating 4 GB of input in ${folder}, once.`);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  const rows = CASES.map((conditions) => {
    const sector = sectorOf(conditions);
    const file = `${conditions.name}.npy`;
    writeNpyIq(join(folder, file), sector, sector.dwells);
    return { ...conditions, file };
  });
  writeSheet(folder, 'npy.csv', rows);
  writeSheet(
    folder,
    'tenfold.csv',
    rows.flatMap((row) => copies(folder, row.file, 10).map((file) => ({ ...row, file }))),
  );
  const packed = (pulse) => iwrfPulse(pulse, { encoding: 4 });
  writePulses(join(folder, 'sector.iwrf_ts'), iwrfHead(), packed, (pulse) =>
    fill(withZeros(packed(pulse)), true, [
      [4, 'Int32', 256 + 4 * GATES],
      [108, 'Int32', GATES],
    ]),
  );
  writePulses(join(folder, 'sector.tsarchive'), tsArchiveHead(), tsArchivePulse, (pulse) =>
    withZeros(tsArchivePulse({ ...pulse, keys: { iNumVecs: GATES + 2 } })),
  );
  for (const format of ['iwrf_ts', 'tsarchive']) {
    writeSheet(
      folder,
      `${format}.csv`,
      copies(folder, `sector.${format}`, CASES.length).map((file, i) => ({ ...CASES[i], file })),
    );
  }
  writeFileSync(join(folder, 'complete'), '');
}
