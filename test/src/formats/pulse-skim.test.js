import { statSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../../src/errors.ts';
import { bytesReadSoFar } from '../../../src/formats/byte-source.ts';
import { openRecording } from '../../../src/formats/open.ts';
import { skimming } from '../../../src/formats/pulses/skim.ts';
import { Random } from '../../../src/statistics/random.ts';
import { temporaryFolder } from '../../support/files.js';
import { lengths, series } from '../../support/pulse-files.js';
import {
  iwrfHead,
  iwrfPacket,
  iwrfPulse,
  radarKit,
  tsArchiveHead,
  tsArchivePulse,
} from '../../support/writers.js';

const { write } = temporaryFolder();
const radarKitHead = radarKit([]);

/** For each format: its head, one pulse's record, and a record that is no pulse. */
const FORMATS = {
  IWRF: {
    head: iwrfHead(),
    pulse: (pulse) => iwrfPulse(pulse, { encoding: 2 }),
    other: iwrfPacket(0x12, 131, []),
  },
  TsArchive: { head: tsArchiveHead(), pulse: (pulse) => tsArchivePulse(pulse), other: tsArchiveHead() },
  RadarKit: {
    head: radarKitHead,
    pulse: (pulse) => radarKit([pulse]).subarray(radarKitHead.length),
    other: Buffer.alloc(0),
  },
};

/** The dwells within half a degree of some azimuths, and their samples; or the refusal. */
async function readNear(path, azimuths, skim, prepare = true) {
  let recording;
  try {
    recording = await openRecording(path, { skim });
    const dwells = recording.dwells.filter((dwell) =>
      azimuths.some((azimuth) => Math.abs(dwell.azimuthDeg - azimuth) < 0.5),
    );
    const whole = dwells.filter((dwell) => !dwell.lost);
    if (prepare) await recording.prepare?.(whole);
    const samples = whole.map((dwell) => {
      const iq = new Float32Array(2 * dwell.pulses * dwell.gates);
      const readPart = (first, end) =>
        recording.read(
          dwell,
          first,
          end - first,
          iq.subarray(2 * dwell.gates * first, 2 * dwell.gates * end),
        );
      // In pieces, as the periodogram stage reads, and then some pulses again.
      for (let first = 0; first < dwell.pulses; first += 200)
        readPart(first, Math.min(first + 200, dwell.pulses));
      readPart(3, 10);
      return Buffer.from(iq.buffer).toString('base64');
    });
    const { rotationDegPerS, wavelengthCm } = recording;
    return { result: { dwells, samples, rotationDegPerS, wavelengthCm }, recording };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { result: error.message };
  } finally {
    recording?.close();
  }
}

async function bothWays(path, azimuths, prepare) {
  let attempts = 0;
  const before = bytesReadSoFar();
  const skimmed = await skimming((skim) => readNear(path, azimuths, (attempts++, skim), prepare));
  const share = (bytesReadSoFar() - before) / statSync(path).size;
  return { skimmed, attempts, share, walked: await readNear(path, azimuths) };
}

/** Each changes the pulses of a scan from one of them on, in place. */
const FAULTS = {
  lost: (pulses, at, size) => pulses.splice(at, size),
  lostAndRenumbered(pulses, at, size) {
    pulses.splice(at, size);
    pulses.forEach((pulse, i) => (pulse.counter = i));
  },
  prtChange(pulses, at, size) {
    pulses.slice(at).forEach((pulse, i) => (pulse.timeS += 0.0004 * Math.min(i + 1, size)));
    pulses.slice(at, at + size).forEach((pulse) => (pulse.prtS = 0.0012));
  },
  flagged: (pulses, at, size) => pulses.slice(at, at + size).forEach((pulse) => (pulse.transit = 1)),
  blanked: (pulses, at) => (pulses[at].flags = 33),
  nudged: (pulses, at, size) => pulses.slice(at, at + size).forEach((pulse) => (pulse.azimuth += 0.05)),
  fewerGates: (pulses, at, size) =>
    pulses.slice(at, at + size).forEach((pulse) => (pulse.h = pulse.h.slice(0, 2))),
  otherRecord: (pulses, at) => (pulses[at].edit = (record, { other }) => Buffer.concat([other, record])),
  overwritten: (pulses, at) => (pulses[at].edit = (record) => record.fill(0xee)),
  bytesMissing: (pulses, at, size) => (pulses[at].edit = (record) => record.subarray(1 + (size % 100))),
  cut: (pulses, at) => ((pulses.length = at + 1), (pulses[at].edit = (record) => record.subarray(0, 60))),
};

function scan({ dwells, transit, flagTransit, pause, jitterDeg, stampJitterS, alternate, seed }) {
  const random = new Random(seed);
  const pulses = dwells.flatMap((length, beam) => [
    ...series(beam && transit, (i) => ({
      azimuth: 9 + beam + (i + 1) / (transit + 1),
      transit: Number(flagTransit),
      beam,
    })),
    ...series(length, () => ({ azimuth: 10 + beam, beam })),
  ]);
  return pulses.map((pulse, i) => ({
    ...pulse,
    counter: i,
    azimuth: pulse.azimuth + jitterDeg * random.normal(),
    timeS: 1 + 0.0008 * i + pause * pulse.beam + stampJitterS * random.normal(),
    horizontal: alternate ? i % 2 : 1,
    h: [i / 8192, 0.25, -0.5, (i % 7) / 8],
  }));
}

function fileOf(format, pulses) {
  const records = pulses.map((pulse) => (pulse.edit ?? ((record) => record))(format.pulse(pulse), format));
  return write(Buffer.concat([format.head, ...records]), 'scan');
}

const PLAIN = {
  transit: 0,
  flagTransit: false,
  pause: 0,
  jitterDeg: 0,
  stampJitterS: 0,
  alternate: false,
  seed: 1,
};
/** A scan with nothing wrong. The dish moves between beams at a steady speed, or gathers and loses speed. */
function cleanScan({
  beams,
  pulses,
  prtMs,
  startS,
  firstCount,
  transit,
  eases,
  stepDeg,
  pauseS,
  startsMoving,
}) {
  const share = (i) => (i + 1) / (transit + 1);
  const moved = (i) => (eases ? (1 - Math.cos(Math.PI * share(i))) / 2 : share(i));
  const pointings = Array.from({ length: beams }, (_, beam) => [
    ...Array.from({ length: beam || startsMoving ? transit : 0 }, (_, i) => [beam, beam - 1 + moved(i)]),
    ...Array(pulses).fill([beam, beam]),
  ]).flat();
  return pointings.map(([beam, steps], i) => ({
    counter: firstCount + i,
    azimuth: 40 + stepDeg * steps,
    prtS: prtMs / 1000,
    timeS: startS + (prtMs / 1000) * i + (transit ? 0 : pauseS * beam),
    h: [(i % 8192) / 8192, 0.25],
  }));
}

/** Each beam must give one dwell, by both paths the same. It may take in pulses from the last of the dish's way there. */
async function expectWholeBeams(format, layout) {
  const { beams, pulses, prtMs, transit, stepDeg } = layout;
  const azimuths = Array.from({ length: beams }, (_, beam) => 40 + stepDeg * beam);
  const path = fileOf(format, cleanScan(layout));
  const { walked, skimmed } = await bothWays(path, [azimuths[beams >> 1]]);
  expect(skimmed.result).toEqual(walked.result);
  expect(walked.recording?.dwells ?? walked.result).toHaveLength(beams);
  for (const dwell of walked.recording.dwells) {
    expect(dwell.pulses).toBeGreaterThanOrEqual(pulses);
    expect(dwell.pulses).toBeLessThanOrEqual(pulses + transit);
    expect(dwell.prtMs / prtMs).toBeCloseTo(1, 4);
  }
  expect([walked.recording.gaps, skimmed.recording.gaps]).toEqual([0, 0]);
}

const SEED = Number(process.env.FUZZ_SEED ?? 3);
const RUNS = Number(process.env.FUZZ_RUNS ?? 20);

describe.each(Object.entries(FORMATS))('skimming %s', (name, format) => {
  test(
    'gives the whole beams of a full walk for a clean stream of any start time, length and transit',
    { timeout: 30_000 + 1000 * RUNS },
    async () => {
      const layout = fc.record({
        beams: fc.integer({ min: 1, max: 4 }),
        pulses: fc.oneof(fc.constantFrom(512, 1024, 2048), fc.integer({ min: 260, max: 2400 })),
        prtMs: fc.oneof(
          fc.constantFrom(0.8, 0.8, 0.25, 0.4, 0.5, 0.75, 1, 1.003, 1.2, 2, 3.125),
          fc.integer({ min: 200, max: 3200 }).map((us) => us / 1000),
        ),
        startS: fc.nat(99_999).map((tenthsOfMs) => tenthsOfMs / 1e4),
        firstCount: fc.constantFrom(0, 9000, 2 ** 31 - 1000),
        transit: fc.oneof(fc.constant(0), fc.nat(30), fc.nat(600)),
        eases: fc.boolean(),
        startsMoving: fc.boolean(),
        stepDeg: fc.constantFrom(1, 1, -1, 0.75, 3),
        pauseS: fc.constantFrom(0, 0.0503),
      });
      await fc.assert(
        fc.asyncProperty(fc.noBias(layout), (each) => expectWholeBeams(format, each)),
        { seed: SEED, numRuns: Math.ceil(RUNS / 2), endOnFailure: true },
      );
    },
  );

  test(
    'gives the dwells and samples of a full walk, however irregular the file',
    { timeout: 30_000 + 1000 * RUNS },
    async () => {
      const plan = fc.record({
        dwells: fc.array(fc.integer({ min: 280, max: 700 }), { minLength: 3, maxLength: 4 }),
        transit: fc.constantFrom(0, 0, 3, 40),
        flagTransit: fc.boolean(),
        pause: fc.constantFrom(0, 0.0503),
        jitterDeg: fc.constantFrom(0, 0, 0.01),
        stampJitterS: fc.constantFrom(0, 0, 5e-6),
        alternate: fc.constantFrom(false, false, true),
        seed: fc.nat(1000),
      });
      const fault = fc.tuple(
        fc.constantFrom(...Object.keys(FAULTS)),
        fc.nat(999),
        fc.constantFrom(1, 2, 30, 200),
      );
      const seen = new Set();
      const property = fc.asyncProperty(
        fc.noBias(plan),
        fc.noBias(fc.array(fault, { maxLength: 3 })),
        fc.boolean(),
        async (layout, faults, prepare) => {
          const pulses = scan(layout);
          for (const [kind, place, size] of faults)
            if (pulses.length) FAULTS[kind](pulses, Math.floor((place / 1000) * pulses.length), size);
          const { skimmed, walked, attempts } = await bothWays(fileOf(format, pulses), [11, 12], prepare);
          // Where a dish creeps up to a beam within its encoder's jitter, either way may take in a pulse or two more.
          const creeps = layout.jitterDeg > 0 && layout.transit > 3 && walked.recording;
          if (creeps)
            expect(lengths(skimmed.result)).toEqual(
              lengths(walked.result).map((length) => expect.closeTo(length, -0.8)),
            );
          else expect(skimmed.result).toEqual(walked.result);
          if (skimmed.recording?.headersRead < 0.6 && attempts === 1) seen.add('skimmed');
          if (attempts > 1) seen.add('started again');
        },
      );
      await fc.assert(property, {
        seed: SEED,
        numRuns: RUNS,
        endOnFailure: true,
      });
      expect(seen).toEqual(new Set(['skimmed', 'started again']));
    },
  );

  test('is not misled by equal beams, when one is shorter or longer than the one before', async () => {
    const dwells = [400, 400, 400, 400, 397, 400, 400, 409, 400, 400, 90, 400, 400, 1500, 400];
    const azimuths = dwells.map((_, beam) => 10 + beam);
    const { skimmed, walked, attempts } = await bothWays(
      fileOf(format, scan({ ...PLAIN, dwells })),
      azimuths,
    );
    expect(lengths(skimmed.result)).toEqual(dwells.filter((pulses) => pulses > 90));
    expect([skimmed.result, attempts]).toEqual([walked.result, 1]);
    expect(skimmed.recording.headersRead).toBeLessThan(0.25);
  });

  test('finds each fault that hides between two leaps of a beam that is read', async () => {
    for (const kind of ['lostAndRenumbered', 'nudged', 'overwritten']) {
      const pulses = scan({ ...PLAIN, dwells: [300, 1400] });
      FAULTS[kind](pulses, 900, 1);
      const { skimmed, walked, attempts } = await bothWays(fileOf(format, pulses), [11]);
      expect(skimmed.result).toEqual(walked.result);
      expect([skimmed.recording.gaps, skimmed.recording.damage]).toEqual([
        walked.recording.gaps,
        walked.recording.damage,
      ]);
      if (kind !== 'lostAndRenumbered') expect(attempts).toBe(2);
    }
  });

  test.runIf(name !== 'RadarKit').each([0, 0.01])(
    'reads little of a regular file for a ninth of its beams, with jitter %d°',
    async (jitterDeg) => {
      const pulses = scan({ ...PLAIN, dwells: Array(9).fill(2048), jitterDeg });
      const { skimmed, walked, share, attempts } = await bothWays(fileOf(format, pulses), [14]);
      expect(skimmed.result).toEqual(walked.result);
      expect([attempts, walked.recording.headersRead]).toEqual([jitterDeg ? 2 : 1, undefined]);
      // With jitter, the beam's headers must be read before its samples, and the rest of the file is surveyed twice.
      expect(share).toBeLessThan(jitterDeg ? 2 / 5 : 1 / 5);
    },
  );
});

const CLEAN = { beams: 3, prtMs: 0.8, startS: 0, firstCount: 0, transit: 0, stepDeg: 1, pauseS: 0 };

test.each([0, 1, 2, 3, 4])('a stare at 0.8 ms in whole milliseconds is whole, from pulse %d on', (first) =>
  expectWholeBeams(FORMATS.TsArchive, { ...CLEAN, beams: 1, pulses: 2048, startS: 0.0008 * first }),
);

test.each([
  { pulses: 4096, transit: 100 },
  { pulses: 756, transit: 286, stepDeg: -1 },
  { pulses: 601, transit: 96, eases: true, startsMoving: true },
])('a slow transit does not shorten a beam: %o', (layout) =>
  expectWholeBeams(FORMATS.TsArchive, { ...CLEAN, ...layout }),
);

test.each([1200, 880])(
  'a file cut at pulse %d and damaged between two leaps has no whole dwell',
  async (end) => {
    const pulses = scan({ ...PLAIN, dwells: [900, 561] });
    FAULTS.cut(pulses, end);
    FAULTS.overwritten(pulses, 500);
    const { skimmed, walked } = await bothWays(fileOf(FORMATS.IWRF, pulses), [11]);
    expect(walked.result).toMatch(/no whole dwell/);
    expect(skimmed.result).toBe(walked.result);
  },
);

test('a jittery beam that is crossed in short leaps is not taken for a transit', async () => {
  const jittery = { jitterDeg: 0.01, stampJitterS: 5e-6, seed: 349 };
  const pulses = scan({
    ...PLAIN,
    ...jittery,
    dwells: [331, 324, 454],
    transit: 40,
    flagTransit: true,
    pause: 0.0503,
    alternate: true,
  });
  FAULTS.otherRecord(pulses, 820);
  const { skimmed } = await bothWays(fileOf(FORMATS.IWRF, pulses), [11, 12], false);
  expect(lengths(skimmed.result)).toEqual([162, 227]);
});

describe('a repeated TsArchive info block in a beam that is not read', () => {
  const withBlock = (block, restartsCount) => {
    const pulses = scan({ ...PLAIN, dwells: [2000, 400] });
    pulses[900].edit = (record) => Buffer.concat([block, record]);
    if (restartsCount) pulses.slice(900).forEach((pulse, i) => (pulse.counter = i));
    return bothWays(fileOf(FORMATS.TsArchive, pulses), [11]);
  };

  test.each([
    [false, [2000, 400], 0],
    [true, [900, 1100, 400], 1],
  ])('begins a sweep only if the count starts again (%s)', async (restartsCount, pulses, sweep) => {
    const { skimmed, walked } = await withBlock(tsArchiveHead(), restartsCount);
    expect([lengths(walked.recording), walked.result.dwells[0].sweep]).toEqual([pulses, sweep]);
    expect(skimmed.result).toEqual(walked.result);
  });

  test('is refused if it changes the gates', async () => {
    const { skimmed } = await withBlock(tsArchiveHead({ resolutionM: 125 }));
    expect(skimmed.result).toMatch(/fRangeMaskRes changes/);
  });
});

test('a change of wavelength in a beam that is not read is still refused', async () => {
  const pulses = scan({ ...PLAIN, dwells: [2000, 400] });
  pulses[1500].edit = (record) => Buffer.concat([iwrfHead({ wavelengthCm: 9.5 }), record]);
  expect((await bothWays(fileOf(FORMATS.IWRF, pulses), [11])).skimmed.result).toMatch(/frequency hopping/);
});

test('packets that come with every pulse do not stop the leaps', async () => {
  const pulses = scan({ ...PLAIN, dwells: [1500, 1500] });
  for (const pulse of pulses) pulse.edit = (record, { other }) => Buffer.concat([other, record]);
  const { skimmed, walked } = await bothWays(fileOf(FORMATS.IWRF, pulses), [11]);
  expect(skimmed.result).toEqual(walked.result);
  expect(skimmed.recording.headersRead).toBeLessThan(0.2);
});

test('a beam of which only a part is read is checked all the same', async () => {
  const pulses = scan({ ...PLAIN, dwells: [300, 1400, 1000, 1000] });
  FAULTS.overwritten(pulses, 1400);
  const path = fileOf(FORMATS.IWRF, pulses);
  const lengthsSeen = [];
  await skimming(async (skim) => {
    const recording = await openRecording(path, { skim });
    recording.read(recording.dwells[1], 0, 10, new Float32Array(40));
    lengthsSeen.push(lengths(recording));
    recording.close();
  });
  expect(lengthsSeen).toEqual([
    [300, 1400, 1000, 1000],
    [300, 1099, 1000, 1000],
  ]);
});
