// Cubes whose beams are interleaved or compressed together are read once, whatever is asked for and whatever fits.
import { mkdirSync, readdirSync, statSync } from 'node:fs';
import { deflateSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BeamReader } from '../../../src/formats/arrays/beam-reader.ts';
import { Cube } from '../../../src/formats/arrays/cube.ts';
import { deflatedStorage } from '../../../src/formats/arrays/deflated.ts';
import { StoredArray } from '../../../src/formats/arrays/stored-array.ts';
import { ByteSource, bytesReadSoFar } from '../../../src/formats/byte-source.ts';
import { openRecording } from '../../../src/formats/open.ts';
import { largestDifference, mat5, matCube, npy, randomCube, readAll } from '../../support/arrays.js';
import { temporaryFolder } from '../../support/files.js';

const { path, write } = temporaryFolder();

test.each([
  ['Fortran order', (cube) => npy(cube, { fortran: true })],
  ['MATLAB 6', (cube) => mat5([matCube(cube)])],
  ['MATLAB 7', (cube) => mat5([matCube(cube)], { compressed: true })],
])(
  '%s: ten beams cost one reading and no scratch file, and any other can still be read',
  async (_, bytesOf) => {
    const cube = randomCube(30, 64, 20);
    const file = write(bytesOf(cube));
    const scratchFolder = path();
    mkdirSync(scratchFolder);
    const recording = await openRecording(file, { scratchFolder });
    const target = new Float32Array(2 * 64 * 20);
    const check = (beam) => {
      recording.read(recording.dwells[beam], 0, 64, target);
      expect(
        largestDifference(target, cube.iq.subarray(beam * target.length, (beam + 1) * target.length)),
      ).toBe(0);
    };
    const before = bytesReadSoFar();
    await recording.prepare(recording.dwells.slice(10, 20));
    for (let beam = 10; beam < 20; beam++) check(beam);
    expect(bytesReadSoFar() - before).toBeLessThan(1.5 * statSync(file).size);
    expect(readdirSync(scratchFolder)).toEqual([]);
    [3, 29, 12].forEach(check);
    recording.close();
  },
);

test('a wrong checksum at the end of a MATLAB 7 variable is not passed over', async () => {
  const bytes = mat5([matCube(randomCube(3, 64, 20))], { compressed: true });
  bytes[bytes.length - 1] ^= 1;
  for (const prepared of [false, true])
    await expect(readAll(write(bytes), {}, { prepared })).rejects.toThrow(
      /Variable X_h is cut short or corrupt/,
    );
});

test('any stretch of a stream is right in any order of axes, with room for all, some or none of its beams', async () => {
  // Two megabytes, so that rows of beams straddle the tiles. Each value is its own place in the stream.
  const lengths = { beam: 7, frame: 5, pulse: 130, gate: 61, iq: 2 };
  const elements = Object.values(lengths).reduce((x, y) => x * y);
  const source = new ByteSource(
    write(
      deflateSync(
        new Int32Array(elements).map((_, i) => i),
        { level: 0 },
      ),
    ),
  );
  const packed = { name: 'It', source, start: 0, end: source.size, kind: 'zlib' };
  const property = fc.asyncProperty(
    fc.shuffledSubarray(Object.keys(lengths), { minLength: 5 }),
    fc.constantFrom(0, 2, 7),
    fc.subarray([1, 2, 4, 5], { minLength: 1 }),
    fc.array(fc.tuple(fc.nat(6), fc.nat(349), fc.integer({ min: 1, max: 300 })), {
      minLength: 2,
      maxLength: 3,
    }),
    async (axes, room, wanted, stretches) => {
      const shape = axes.map((axis) => lengths[axis]);
      const strides = shape.map((_, i) => shape.slice(i + 1).reduce((x, y) => x * y, 1));
      const step = Object.fromEntries(axes.map((axis, i) => [axis, strides[i]]));
      const layout = { offset: 0, type: 'i32', littleEndian: true, strides, parts: [0] };
      const spilled = [];
      const context = {
        async spill(fill) {
          const file = path('spill');
          await fill(file);
          return spilled[spilled.push(new ByteSource(file)) - 1];
        },
      };
      const tagged = { shape, layouts: 1, firstTag: 0, tagBytes: 0, layoutAt: () => layout };
      const array = new StoredArray({
        name: 'x',
        shape,
        complex: false,
        type: 'i32',
        storage: () => deflatedStorage(packed, tagged),
      });
      const beamBytes = (4 * elements) / 7;
      const reader = new BeamReader(new Cube([array], axes), context.spill, room * beamBytes);
      await reader.prepare(wanted);
      expect(spilled.map(({ size }) => size)).toEqual(
        wanted.length > room ? [(wanted.at(-1) - wanted[0] + 1) * beamBytes] : [],
      );
      for (const [beam, firstPulse, pulses] of [[wanted.at(-1), 0, 650], ...stretches]) {
        const target = new Float32Array(122 * pulses);
        reader.read({ beam, firstPulse, pulses, target });
        const wrong = target.findIndex((value, i) => {
          const pulse = firstPulse + Math.floor(i / 122);
          const row = beam * step.beam + Math.floor(pulse / 130) * step.frame + (pulse % 130) * step.pulse;
          return value !== row + ((i % 122) >> 1) * step.gate + (i % 2) * step.iq;
        });
        expect(wrong).toBe(-1);
      }
      reader.close();
      spilled.forEach((each) => each.close());
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 25 });
  source.close();
});
