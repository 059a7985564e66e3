import { spawnSync } from 'node:child_process';
import { closeSync, openSync, readdirSync, readFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { FixedSizeList, Field, Float32, Table, tableToIPC, vectorFromArray } from 'apache-arrow';
import { describe, expect, test, vi } from 'vitest';
import { openRecording } from '../../../src/formats/open.ts';
import { writeArrowIq, writeNpyIq } from '../../support/ours.js';
import {
  compound,
  inOrder,
  largestDifference,
  mat5,
  matCube,
  matMetadata,
  npy,
  npyBytes,
  randomCube,
  readAll,
  sigmfMeta,
  tar,
  wholeCube,
  writeHdf5,
} from '../../support/arrays.js';
import { ROOT, temporaryFolder } from '../../support/files.js';
import { pack } from '../../support/writers.js';

const { path, write } = temporaryFolder();
const cube = wholeCube(3, 20, 5);
const oneBeam = wholeCube(1, 40, 5);
const read = (bytes, options) => readAll(write(bytes), options);

describe('.npy', () => {
  const layouts = ['<c8', '>c8', '<c16', '>c16'].flatMap((descr) =>
    [false, true].map((fortran) => ({ descr, fortran })),
  );
  test.each([...layouts, { version: 2 }])('%o', async (layout) => {
    expect((await read(npy(cube, layout))).iq).toEqual(cube.iq);
    expect((await read(npy(oneBeam, { ...layout, axes: ['pulse', 'gate'] }))).iq).toEqual(oneBeam.iq);
  });

  test('in another order, or with I and Q as an axis', async () => {
    expect(
      (await read(npy(cube, { axes: ['gate', 'beam', 'pulse'] }), { axes: 'range, azimuth, pulses' })).iq,
    ).toEqual(cube.iq);
    expect(
      (await read(npyBytes('<i2', [3, 20, 5, 2], pack(cube.iq, 'Int16')), { axes: 'beam,pulse,gate,iq' })).iq,
    ).toEqual(cube.iq);
  });

  test('two pulse axes join frames into one dwell', async () => {
    const { dwells, iq } = await read(npy(cube), { axes: 'pulse,pulse,gate' });
    expect([dwells, iq]).toMatchObject([[{ pulses: 60, gates: 5 }], cube.iq]);
  });

  test('cut short keeps its whole beams, and its width', async () => {
    const { dwells, iq, damage } = await read(npy(cube).subarray(0, -900));
    expect(dwells.map((dwell) => dwell.lost)).toEqual([false, true, true]);
    expect(iq).toEqual(cube.iq.subarray(0, 200));
    expect(damage).toEqual([expect.stringMatching(/2 of the 3 beams/)]);
  });

  test.each([
    [npyBytes('<f4', [20, 5], Buffer.alloc(400)), /not complex I\/Q/],
    [npyBytes('|O', [20, 5], Buffer.alloc(400)), /plain numeric array/],
    [npyBytes('<c8', [4096, 1e12], Buffer.alloc(8)), /1000000000000 gates/],
    [npyBytes('<c8', [2, 2, 2, 2], Buffer.alloc(128)), /4 axes/],
    [Buffer.alloc(0), /empty/],
    [Buffer.from('CDF\x01....'), /NetCDF header is cut short or corrupt/],
  ])('is refused with its cause (%#)', async (bytes, cause) => {
    await expect(read(bytes)).rejects.toThrow(cause);
  });

  test('reads a beam that lies beyond 4 GB', async () => {
    const header = npyBytes('<c8', [600, 4096, 256], Buffer.alloc(0));
    const file = write(header);
    const descriptor = openSync(file, 'r+');
    // The rest is a hole, which takes no disk.
    writeSync(descriptor, pack([7, -8], 'Float32'), 0, 8, header.length + 8 * (600 * 4096 * 256 - 1));
    closeSync(descriptor);
    const recording = await openRecording(file);
    const row = new Float32Array(512);
    recording.read(recording.dwells[599], 4095, 1, row);
    recording.close();
    expect([...row.subarray(-2)]).toEqual([7, -8]);
  });
});

describe('MATLAB 6 and 7', () => {
  const containers = [true, false].flatMap((littleEndian) =>
    [true, false].map((compressed) => ({ littleEndian, compressed })),
  );
  test.each(containers)('%o, with parts of different types', async (container) => {
    const { iq, dwells, wavelengthCm } = await read(
      mat5([matCube(cube, 'X_h', ['Int16', 'Int8']), ...matMetadata(cube)], container),
    );
    expect(iq).toEqual(cube.iq);
    expect([wavelengthCm, dwells[2]]).toMatchObject([
      9.4,
      { azimuthDeg: 2, prtMs: 0.8, rangesM: [240, 480, 720, 960, 1200] },
    ]);
  });

  test('gives H by default, V when asked, and any variable by name', async () => {
    const other = wholeCube(3, 20, 4);
    const bytes = mat5([
      matCube(other, 'X_v'),
      matCube(cube),
      matCube(other, 'mine', undefined, ['pulse', 'gate', 'beam']),
    ]);
    expect((await read(bytes)).iq).toEqual(cube.iq);
    expect((await read(bytes, { channel: 'v' })).iq).toEqual(other.iq);
    expect((await read(bytes, { variable: 'mine', axes: 'pulse,gate,beam' })).iq).toEqual(other.iq);
    await expect(read(bytes, { variable: 'nope' })).rejects.toThrow(
      /no numeric variable "nope".*X_h \(3 × 5 × 20\)/,
    );
  });

  test('joins arrays called I and Q', async () => {
    const { shape, parts } = matCube(cube);
    expect((await read(mat5(['I', 'Q'].map((name, i) => ({ name, shape, parts: [parts[i]] }))))).iq).toEqual(
      cube.iq,
    );
  });

  test.each([
    [[matCube(oneBeam, 'X', undefined, ['gate', 'pulse'])], /more than one order/],
    [[matCube(cube), ...matMetadata(cube, { num_pulses: [5] })], /does not match/],
    [[matCube(cube), ...matMetadata(cube, { az_set: [1, 2] })], /az_set has 2/],
    [[matCube(cube), ...matMetadata(cube, { pri: [0.001, 0.0015] })], /staggered/],
  ])('does not guess (%#)', async (variables, cause) => {
    await expect(read(mat5(variables))).rejects.toThrow(cause);
  });
});

describe('HDF5', () => {
  test('a compound in any order', async () => {
    const file = await writeHdf5(path(), [
      ['frame', ...compound(cube, ['pulse', 'gate', 'beam'], Int16Array, ['r', 'i'])],
    ]);
    expect((await readAll(file, { axes: 'pulse,gate,beam' })).iq).toEqual(cube.iq);
  });

  test('two real datasets, which must be named', async () => {
    const { shape, pairs } = inOrder(cube, ['beam', 'pulse', 'gate']);
    const file = await writeHdf5(
      path(),
      ['one', 'two'].map((name, part) => [name, Float64Array.from(pairs, (pair) => pair[part]), shape]),
    );
    expect((await readAll(file, { variable: '/one, two' })).iq).toEqual(cube.iq);
    await expect(readAll(file)).rejects.toThrow(/--variable one,two/);
  });

  test('as MATLAB 7.3, with its axes reversed', async () => {
    const body = readFileSync(
      await writeHdf5(path(), [
        ['X_h', ...compound(cube, ['pulse', 'gate', 'beam'])],
        ['pri', Float64Array.of(0.001), [1, 1]],
      ]),
    );
    const { iq, dwells, format } = await read(
      Buffer.concat([Buffer.from('MATLAB 7.3 MAT-file'.padEnd(512)), body]),
    );
    expect([format, dwells[0].prtMs, iq]).toEqual(['MATLAB 7.3', 1, cube.iq]);
  });

  test('cut short gives one clear line', async () => {
    const body = readFileSync(await writeHdf5(path(), [['x', ...compound(cube, ['beam', 'pulse', 'gate'])]]));
    await expect(read(body.subarray(0, -500))).rejects.toThrow(/^HDF5 cannot read it \(truncated[^\n]*$/);
  });
});

describe('Arrow', () => {
  test('what we write reads back, with all its metadata', async () => {
    const source = await openRecording(
      write(mat5([matCube(cube), ...matMetadata(cube, { scan_time: [2020, 2, 29, 1, 2, 3] })])),
    );
    writeArrowIq(path('ours.arrow'), source, source.dwells.slice(1));
    writeNpyIq(path('ours.npy'), { ...source, simulated: true }, source.dwells);
    source.close();
    const { iq, dwells, wavelengthCm } = await readAll(path('ours.arrow'));
    expect([iq, wavelengthCm]).toEqual([cube.iq.subarray(200), 9.4]);
    expect(dwells).toMatchObject(
      [1, 2].map((beam) => ({
        beam,
        azimuthDeg: beam,
        startMs: Date.parse('2020-02-29T01:02:03Z') + 16 * beam,
        prtMs: 0.8,
        rangesM: [240, 480, 720, 960, 1200],
      })),
    );
    expect(await readAll(path('ours.npy'))).toMatchObject({ iq: cube.iq, simulated: true });
    const cut = await read(readFileSync(path('ours.arrow')).subarray(0, -1200));
    expect([cut.iq, cut.damage.length]).toEqual([cube.iq.subarray(200, 400), 1]);
  });

  const documented = (changes, edit = (rows) => rows) => {
    const rows = edit(Array.from({ length: 60 }, (_, row) => [...cube.iq.subarray(10 * row, 10 * row + 10)]));
    const type = new FixedSizeList(10, new Field('item', new Float32(), true));
    const table = new Table({
      iq: vectorFromArray(rows.slice(0, 7), type).concat(vectorFromArray(rows.slice(7), type)),
    });
    table.schema.metadata.set(
      'clutterfit',
      JSON.stringify({
        format: 'clutterfit-iq',
        format_version: 1,
        prt_ms: 1,
        beams: Array(3).fill({ pulses: 20 }),
        ...changes,
      }),
    );
    return tableToIPC(table, 'file');
  };

  test('null rows and null values are NaN', async () => {
    const expected = cube.iq.slice().fill(NaN, 90, 100).fill(NaN, 403, 404);
    const withNulls = (rows) => rows.with(9, null).with(40, rows[40].with(3, null));
    expect((await read(documented({}, withNulls))).iq).toEqual(expected);
  });

  test("the documented layout reads from Arrow's own writer, in batches of any size", async () => {
    expect((await read(documented())).iq).toEqual(cube.iq);
    await expect(read(documented({ format_version: 2 }))).rejects.toThrow(/newer clutterfit/);
    await expect(read(documented({ beams: [{ pulses: 20 }] }))).rejects.toThrow(/60 rows/);
  });
});

describe('SigMF', () => {
  let pairs = 0;
  const pair = (meta, data, options, half = 'meta') => {
    const stem = `pair-${pairs++}.sigmf-`;
    write(meta, `${stem}meta`);
    write(data, `${stem}data`);
    return readAll(path(stem + half), options);
  };
  const noFraming = { 'clutterfit:samples_per_pulse': undefined };

  test.each([
    ['cf32_le', 'Float32'],
    ['cf64_be', 'Float64'],
    ['ci16_le', 'Int16'],
    ['ci32_be', 'Int32'],
    ['ci8', 'Int8'],
  ])('%s, from either file or an archive', async (datatype, type) => {
    const [meta, data] = [
      sigmfMeta(cube, { 'core:datatype': datatype }),
      pack(cube.iq, type, !datatype.endsWith('be')),
    ];
    for (const recording of [
      await pair(meta, data),
      await pair(meta, data, {}, 'data'),
      await read(tar({ 'a/a.sigmf-meta': meta, 'a/a.sigmf-data': data })),
    ]) {
      expect(recording).toMatchObject({
        iq: cube.iq,
        wavelengthCm: 9.4,
        gaps: 0,
        damage: [],
        dwells: [0, 1, 2].map((azimuthDeg) => ({ azimuthDeg, prtMs: 0.8 })),
      });
    }
  });

  test('continuous sampling, two channels and header bytes', async () => {
    const meta = sigmfMeta(oneBeam, { ...noFraming, 'core:sample_rate': 6250, 'core:num_channels': 2 }, [
      { 'core:sample_start': 0, 'core:header_bytes': 3 },
    ]);
    const data = Buffer.concat([
      Buffer.alloc(3),
      pack(
        inOrder(oneBeam, ['pulse', 'gate']).pairs.flatMap((iq) => [0, 0, ...iq]),
        'Float32',
      ),
    ]);
    expect(await pair(meta, data, { channel: 'v' })).toMatchObject({
      iq: oneBeam.iq,
      notes: [expect.stringMatching(/continuous/)],
    });
  });

  test('a capture to each pulse gives the PRT, and shows a lost pulse', async () => {
    const captures = Array.from({ length: 40 }, (_, i) => ({
      'core:sample_start': 5 * i,
      'core:global_index': 1000 * (i + (i >= 30)),
    }));
    const { dwells } = await pair(
      sigmfMeta(oneBeam, { ...noFraming, 'radar:prf': undefined, 'core:sample_rate': 1e6 }, captures),
      pack(oneBeam.iq, 'Float32'),
    );
    expect(dwells).toMatchObject([{ pulses: 30, gates: 5, prtMs: 1 }]);
  });

  test('after lost samples, pulses are found again and not joined', async () => {
    const captures = [
      { 'core:sample_start': 0, 'core:global_index': 0 },
      { 'core:sample_start': 50, 'core:global_index': 63 },
    ];
    const data = pack([...oneBeam.iq.subarray(0, 100), ...oneBeam.iq.subarray(126)], 'Float32');
    expect(await pair(sigmfMeta(oneBeam, { 'core:sample_rate': 6250 }, captures), data)).toMatchObject({
      gaps: 1,
      iq: oneBeam.iq.subarray(130),
    });
  });

  test.each([
    [{ 'core:datatype': 'rf32_le' }, undefined, /complex type/],
    [noFraming, undefined, /--samples-per-pulse/],
    [{ 'core:dataset': '../other' }, undefined, /no folder/],
    [{ 'core:extensions': [{ name: 'odd', version: '1', optional: false }] }, undefined, /extension "odd"/],
    [
      {},
      [{ 'core:sample_start': 0 }, { 'core:sample_start': 100, 'core:frequency': 3e9 }],
      /frequency hopping/,
    ],
  ])('is refused with its cause (%#)', async (global, captures, cause) => {
    await expect(pair(sigmfMeta(cube, global, captures), pack(cube.iq, 'Float32'))).rejects.toThrow(cause);
  });
});

describe('compression', () => {
  const big = wholeCube(8, 64, 40);

  test('gzip in several members, leaving no scratch file', async () => {
    const bytes = npy(big);
    const { iq } = await read(
      Buffer.concat([gzipSync(bytes.subarray(0, 999)), gzipSync(bytes.subarray(999))]),
      { scratchFolder: path('scratch') },
    );
    expect([iq, readdirSync(path('scratch'))]).toEqual([big.iq, []]);
  });

  test('gzip round HDF5', async () => {
    expect(
      (
        await read(
          gzipSync(
            readFileSync(await writeHdf5(path(), [['x', ...compound(cube, ['beam', 'pulse', 'gate'])]])),
          ),
        )
      ).iq,
    ).toEqual(cube.iq);
  });

  test('gzip cut short keeps its whole beams', async () => {
    const packed = gzipSync(npy(big));
    const { iq, damage } = await read(packed.subarray(0, Math.floor(0.7 * packed.length)));
    expect([iq, damage[0]]).toEqual([
      big.iq.subarray(0, 5 * 64 * 80),
      expect.stringMatching(/gzip stream is cut short/),
    ]);
  });

  // Two streams from bzip2 1.0.8, a beam in each, of a .npy whose nth value is n.
  const twoStreams = readFileSync(join(ROOT, 'test/fixtures/ramp.npy.bz2'));
  const ramp = Float32Array.from({ length: 128 }, (_, n) => n);

  test('bzip2 in several streams', async () => {
    expect(await read(twoStreams)).toMatchObject({ iq: ramp, damage: [] });
  });

  test.skipIf(spawnSync('bzip2', ['--help']).error)(
    "a large bzip2 file is the same with the system's tool or without, and when cut",
    async () => {
      const noise = randomCube(8, 64, 60);
      const packed = spawnSync('bzip2', ['-1'], { input: npy(noise) }).stdout;
      const same = ({ iq }) => largestDifference(iq, noise.iq.subarray(0, iq.length)) || iq.length;
      expect(same(await read(packed))).toBe(noise.iq.length);
      // Blocks are 100 kB, and two of them hold six whole beams.
      expect(same(await read(packed.subarray(0, -100)))).toBe(0.75 * noise.iq.length);
      vi.stubEnv('PATH', path('nowhere'));
      expect(same(await read(packed).finally(vi.unstubAllEnvs))).toBe(noise.iq.length);
    },
  );

  test('bzip2 keeps only the blocks whose checksums pass', async () => {
    const corrupt = Buffer.from(twoStreams);
    corrupt[twoStreams.lastIndexOf('1AY&SY') + 6] ^= 1;
    for (const bytes of [corrupt, twoStreams.subarray(0, -30)]) {
      const { iq, damage } = await read(bytes);
      expect([iq, damage[0]]).toEqual([
        ramp.subarray(0, 64),
        expect.stringMatching(/bzip2 stream is damaged/),
      ]);
    }
  });
});
