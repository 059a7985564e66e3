// The speed benchmark's simulated input. It is kept between runs, since making it takes longer than they do.
import { execFileSync } from 'node:child_process';
import { appendFileSync, existsSync, linkSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { csvText } from '../../pipeline/campaign/sheet/csv-text.ts';
import { evaluateConstants } from '../../src/model/constants.ts';
import { NWRT } from '../../src/model/dc.ts';
import { SCENES, simulatedSector } from '../../src/simulation/sector.ts';
import { CASES, OTHER_CONSTANTS } from '../support/campaigns.js';
import { writeNpyIq } from '../support/ours.js';
import { fill, iwrfHead, iwrfPulse, sigmetWord, tsArchiveHead, tsArchivePulse } from '../support/writers.js';

export const PYTHON = process.env.PYTHON ?? (existsSync('/usr/bin/python3') ? '/usr/bin/python3' : 'python3');

const [CENTRE_BEAMS, SECTOR_BEAMS, SECTORS_IN_A_CASE] = [10, 90, 3];
/** Every sector of a radar's format is a hard link to one file, which holds this case's clutter. */
const SECTOR_CASE = CASES[2];

// A third of the gates hold clutter worth fitting. Another 12% hold echoes that must be transformed to be rejected.
const mix = { noise: 0.55, clutter: 0.33, tower: 0.04, rain: 0.04, target: 0.04 };
const scene = { ...SCENES.mixed, mix, clutterDb: [35, 90] };

function centreOf(conditions, gates) {
  const spectrum = evaluateConstants(OTHER_CONSTANTS, conditions);
  return simulatedSector({
    ...NWRT,
    spectrum,
    scene,
    beams: CENTRE_BEAMS,
    gates,
    seed: 1,
    name: conditions.name,
  });
}

function writeCentre(path, conditions, gates) {
  const centre = centreOf(conditions, gates);
  writeNpyIq(path, centre, centre.dwells);
}

/** A whole sector of SIGMET's 16-bit samples. These formats are not compressed, so the outer beams can repeat the centre's. */
function writePulses(path, gates, head, headerOf, sectorBeams = SECTOR_BEAMS) {
  const centre = centreOf(SECTOR_CASE, gates);
  const beams = centre.dwells.map((dwell) => {
    const iq = new Float32Array(2 * NWRT.pulses * gates);
    centre.read(dwell, 0, NWRT.pulses, iq);
    // Scaled to lie under a receiver's saturation.
    return Buffer.from(Uint16Array.from(iq, (value) => sigmetWord(value / 2 ** 17)).buffer);
  });
  writeFileSync(path, head);
  for (let beam = 0; beam < sectorBeams; beam++) {
    const records = Array.from({ length: NWRT.pulses }, (_, i) => [
      headerOf({ azimuth: beam % 360, counter: beam * NWRT.pulses + i, h: [] }),
      beams[beam % CENTRE_BEAMS].subarray(4 * gates * i, 4 * gates * (i + 1)),
    ]);
    appendFileSync(path, Buffer.concat(records.flat()));
  }
}

function writeIwrf(path, gates, beams) {
  const sizes = [
    [4, 'Int32', 256 + 4 * gates],
    [108, 'Int32', gates],
  ];
  writePulses(
    path,
    gates,
    iwrfHead(),
    (pulse) => fill(iwrfPulse(pulse, { encoding: 4 }), true, sizes),
    beams,
  );
}

function writeTsArchive(path, gates) {
  const keys = { iNumVecs: gates + 2, iMaxVecs: gates + 2 };
  writePulses(path, gates, tsArchiveHead(), (pulse) =>
    tsArchivePulse({ ...pulse, keys }, { fullHeader: true }),
  );
}

const matlabWriter = (version) => (path, gates) => {
  writeCentre(`${path}.npy`, SECTOR_CASE, gates);
  execFileSync(PYTHON, ['test/bench/matlab-sector.py', `${path}.npy`, path, version], { stdio: 'inherit' });
  rmSync(`${path}.npy`);
};

/** More recordings at no cost in disk or page cache. clutterfit warns that they are twins, and fits each. */
function linksTo(folder, file, names) {
  for (const name of names) linkSync(join(folder, file), join(folder, `${name}-${file}`));
  return names.map((name) => `${name}-${file}`);
}

function writeSheet(path, rows, options) {
  const lines = rows.map(({ file, name, foliage, terrain, windMph }) => ({
    file,
    case: name,
    foliage,
    terrain,
    wind_mph: windMph,
    ...options,
  }));
  writeFileSync(path, csvText(lines));
}

const numbers = (count) => [...Array(count).keys()];

/** Writes campaign.csv, and tenfold.csv with ten links for each of its files. */
function writeSheets(folder, rows, options) {
  const tenfold = rows.flatMap((row) =>
    linksTo(folder, row.file, numbers(10)).map((file) => ({ ...row, file })),
  );
  writeSheet(join(folder, 'campaign.csv'), rows, options);
  writeSheet(join(folder, 'tenfold.csv'), tenfold, options);
}

function makeCubes(folder, gates) {
  const options = { prt_ms: NWRT.prtMs, wavelength_cm: NWRT.wavelengthCm };
  const rows = CASES.map((conditions) => ({ ...conditions, file: `${conditions.name}.npy` }));
  for (const row of rows) writeCentre(join(folder, row.file), row, gates);
  writeSheets(folder, rows, options);
}

const sectors = (title, file, write) => ({
  title,
  folder: file.replace('sector.', ''),
  sheet: 'campaign.csv',
  gates: 256,
  truthOf: () => SECTOR_CASE,
  make(folder, gates) {
    write(join(folder, file), gates);
    const rows = CASES.flatMap((conditions) => {
      const names = numbers(SECTORS_IN_A_CASE).map((copy) => `${conditions.name}-${copy}`);
      return linksTo(folder, file, names).map((link) => ({ ...conditions, file: link }));
    });
    writeSheets(folder, rows);
  },
});

const IWRF = sectors('IWRF', 'sector.iwrf_ts', writeIwrf);
const CUBES = {
  title: '.npy',
  folder: 'npy',
  sheet: 'campaign.csv',
  gates: 512,
  truthOf: (name) => CASES.find((conditions) => conditions.name === name),
  make: makeCubes,
};
const tenfoldOf = (campaign) => ({ ...campaign, title: `${campaign.title}, tenfold`, sheet: 'tenfold.csv' });

/** `truthOf` gives the conditions that a case's clutter was simulated for. */
export const CAMPAIGNS = {
  iwrf: IWRF,
  tsarchive: sectors('TsArchive', 'sector.tsarchive', writeTsArchive),
  matlab7: sectors('MATLAB 7', 'sector.v7.mat', matlabWriter('7')),
  matlab73: sectors('MATLAB 7.3', 'sector.v73.mat', matlabWriter('7.3')),
  iwrf10: tenfoldOf(IWRF),
  npy: CUBES,
  npy10: tenfoldOf(CUBES),
};

/** One IWRF file of two full circles, all of whose beams are to be used. */
export const LONG_RECORDING = {
  folder: 'long',
  sheet: 'campaign.csv',
  gates: 256,
  beams: 720,
  make(folder, gates) {
    writeIwrf(join(folder, 'long.iwrf_ts'), gates, LONG_RECORDING.beams);
    writeSheet(join(folder, 'campaign.csv'), [{ ...SECTOR_CASE, file: 'long.iwrf_ts' }]);
  },
};

/** Returns the path of a campaign's sheet, after making the campaign if `root` does not hold it yet. */
export function sheetOf(campaign, root, gates = campaign.gates) {
  const folder = join(root, `${campaign.folder}-${gates}-gates`);
  if (!['complete', campaign.sheet].every((name) => existsSync(join(folder, name)))) {
    console.error(`Simulating the input in ${folder}, once.`);
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder, { recursive: true });
    campaign.make(folder, gates);
    writeFileSync(join(folder, 'complete'), '');
  }
  return join(folder, campaign.sheet);
}
