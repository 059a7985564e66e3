// The speed benchmark's simulated input. It is kept between runs, since making it takes longer than they do.
import { appendFileSync, existsSync, linkSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { csvText } from '../../pipeline/report/csv.ts';
import { writeNpyIq } from '../../src/formats/write-iq.ts';
import { evaluateConstants } from '../../src/model/constants.ts';
import { NWRT } from '../../src/model/dc.ts';
import { SCENES, simulatedSector } from '../../src/simulation/sector.ts';
import { CASES, OTHER_CONSTANTS } from '../support/campaigns.js';
import { iwrfHead, iwrfPulse, tsArchiveHead, tsArchivePulse } from '../support/writers.js';

export const [BEAMS, GATES, SECTOR_BEAMS] = [10, 512, 90];

// Half of the gates hold clutter, and about a third of all are strong enough to use.
const scene = {
  ...SCENES.mixed,
  mix: { noise: 0.42, clutter: 0.5, tower: 0.02, rain: 0.03, target: 0.03 },
  clutterDb: [35, 90],
};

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

/** A whole 90-beam sector. The beams outside the centre are zeros or repeats, since only their headers are read. */
function writePulses(path, head, pulseOf) {
  const sector = sectorOf(CASES[2]);
  const iq = new Float32Array(2 * NWRT.pulses * GATES);
  writeFileSync(path, head);
  for (let beam = 0; beam < SECTOR_BEAMS; beam++) {
    const dwell = sector.dwells[beam - 40];
    if (dwell) sector.read(dwell, 0, NWRT.pulses, iq);
    const records = Array.from({ length: NWRT.pulses }, (_, i) => {
      // Scaled to lie under a receiver's saturation.
      const h = iq.subarray(2 * GATES * i, 2 * GATES * (i + 1)).map((value) => value / 2 ** 15);
      return pulseOf({ azimuth: beam, counter: beam * NWRT.pulses + i, h });
    });
    appendFileSync(path, Buffer.concat(records));
  }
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
  writePulses(join(folder, 'sector.iwrf_ts'), iwrfHead(), (pulse) => iwrfPulse(pulse, { encoding: 4 }));
  writePulses(join(folder, 'sector.tsarchive'), tsArchiveHead(), tsArchivePulse);
  for (const format of ['iwrf_ts', 'tsarchive']) {
    writeSheet(
      folder,
      `${format}.csv`,
      copies(folder, `sector.${format}`, CASES.length).map((file, i) => ({ ...CASES[i], file })),
    );
  }
  writeFileSync(join(folder, 'complete'), '');
}
