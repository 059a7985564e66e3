import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import h5wasm from 'h5wasm/node';
import { expect, test } from 'vitest';
import { ingest } from '../../../pipeline/stages/ingest.ts';
import { InputError } from '../../../src/errors.ts';
import { undoFilters } from '../../../src/formats/hdf5/filters.ts';
import { placementOf } from '../../../src/formats/hdf5/object-header.ts';
import { ByteSource } from '../../../src/formats/byte-source.ts';
import { openRecording } from '../../../src/formats/open.ts';
import { writeArrowIq } from '../../support/ours.js';
import {
  arrayFixture,
  mat5,
  matCube,
  matMetadata,
  npy,
  sigmfMeta,
  tar,
  wholeCube,
} from '../../support/arrays.js';
import { ROOT, temporaryFolder } from '../../support/files.js';
import { iwrf, pack, pulsesOf, radarKit, tsArchive } from '../../support/writers.js';

const { path, write } = temporaryFolder();
const cube = wholeCube(2, 18, 2);
const pulses = pulsesOf({ ...cube, iq: cube.iq.map((x) => x / 100) });

async function arrow() {
  const source = await openRecording(write(npy(cube)));
  writeArrowIq(path('whole.arrow'), source, source.dwells);
  source.close();
  return readFileSync(path('whole.arrow'));
}

const FILES = {
  npy: () => npy(cube),
  Arrow: arrow,
  IWRF: () => iwrf(pulses, { encoding: 2 }),
  'big-endian IWRF': () => iwrf(pulses, { littleEndian: false }),
  TsArchive: () => tsArchive(pulses),
  'RadarKit 5': () => radarKit(pulses, { version: 5, raw: true }),
  'RadarKit 6': () => radarKit(pulses, { version: 6 }),
  'RadarKit 8': () => radarKit(pulses),
  'MATLAB 6': () => mat5([...matMetadata(cube), matCube(cube)]),
  'MATLAB 7': () => mat5([...matMetadata(cube), matCube(cube)], { compressed: true }),
  ...Object.fromEntries(
    ['version4.mat', 'struct6.mat', 'struct7.mat', 'stored.npz', 'deflated.npz', 'cdf1.nc', 'cdf5.nc'].map(
      (name) => [name, () => readFileSync(arrayFixture(name))],
    ),
  ),
  SigMF: () => tar({ 'a.sigmf-meta': sigmfMeta(cube), 'a.sigmf-data': pack(cube.iq, 'Float32') }),
  gzip: () => gzipSync(iwrf(pulses)),
  bzip2: () => readFileSync(join(ROOT, 'test/fixtures/ramp.npy.bz2')),
};

const OPTIONS = {
  'cdf1.nc': { variable: 'I_unsigned,Q_unsigned' },
  'cdf5.nc': { variable: 'I_marked,Q_marked' },
};

const PATCHES = [
  [0],
  [0xff],
  [0x39],
  [0x2d],
  [0xff, 0xff, 0xff, 0x7f],
  [0xff, 0xff, 0xff, 0xff],
  [0, 0, 0, 0],
  [0, 0, 0xc0, 0x7f],
  [0x39, 0x39, 0x39, 0x39],
];

test.each(Object.keys(FILES))('a mutated or cut %s file gives a result or a clear error', async (name) => {
  const bytes = await FILES[name]();
  // Fields are mostly not zero, so aiming at those bytes and their neighbours finds them far more often than chance.
  const filled = [...bytes.keys()].filter((at) => bytes[at] || bytes[at - 1] || bytes[at + 1]);
  const place = fc
    .oneof(fc.nat(Math.min(filled.length - 1, 300)), fc.noBias(fc.nat(filled.length - 1)))
    .map((i) => filled[i]);
  const edits = fc.array(
    fc.tuple(place, fc.oneof(fc.constantFrom(...PATCHES), fc.uint8Array({ minLength: 1, maxLength: 4 }))),
    { maxLength: 4 },
  );
  const outcomes = new Set();
  const property = fc.asyncProperty(edits, fc.option(place, { freq: 2 }), async (changes, cut) => {
    const mutated = Buffer.from(bytes);
    for (const [at, patch] of changes) Buffer.from(patch).copy(mutated, at);
    let opened;
    try {
      opened = await openRecording(write(mutated.subarray(0, cut ?? undefined), 'mutated'), OPTIONS[name]);
      if (cut === null) await opened.prepare?.(opened.dwells);
      const recording = ingest(opened, {}, 360);
      for (const dwell of recording.used)
        recording.read(dwell, 0, dwell.pulses, new Float32Array(2 * dwell.pulses * dwell.gates));
      outcomes.add('result');
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      outcomes.add('error');
    } finally {
      opened?.close();
    }
  });
  await fc.assert(property, { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 300) });
  expect(outcomes).toEqual(new Set(['result', 'error']));
});

// The HDF5 library is not ours to test, so these go straight to the parts of such a file that we parse.
test.each(['gzip', 'lzf', 'holed'])(
  "a mutated HDF5 %s dataset's header, index and chunks give bytes or a clear error",
  async (name) => {
    await h5wasm.ready;
    const file = new h5wasm.File(arrayFixture('earliest.h5'), 'r');
    const dataset = file.get(name);
    const { filters, metadata } = dataset;
    const address = Buffer.from(dataset.create_reference().ref_data).readUInt32LE();
    file.close();
    const chunkBytes = metadata.chunks.reduce((x, y) => x * y, metadata.size);
    const bytes = readFileSync(arrayFixture('earliest.h5'));
    const filled = [...bytes.keys()].filter((at) => at >= address && bytes[at]);
    const place = fc.oneof(fc.nat(60), fc.noBias(fc.nat(filled.length - 1))).map((i) => filled[i]);
    const outcomes = new Set();
    const property = fc.property(fc.array(fc.tuple(place, fc.constantFrom(...PATCHES))), (changes) => {
      const mutated = Buffer.from(bytes);
      for (const [at, patch] of changes) Buffer.from(patch).copy(mutated, at);
      const source = new ByteSource(write(mutated, 'mutated'));
      const unpacking = { chunkBytes, elementBytes: metadata.size };
      try {
        for (const chunk of placementOf(source, address, metadata.shape).chunks?.().values() ?? [])
          outcomes.add(
            undoFilters(source.read(chunk.offset, chunk.bytes), filters, chunk.skipped, unpacking).length,
          );
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        outcomes.add('error');
      } finally {
        source.close();
      }
    });
    fc.assert(property, { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 100) });
    expect(outcomes).toEqual(new Set([chunkBytes, 'error']));
  },
);
