// What is refused, what is only noted, and whether the cures work.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { openRecording } from '../../../src/formats/open.ts';
import { isRadarData, whyNotRecording } from '../../../src/formats/screen.ts';
import {
  arrayFixture,
  compound,
  inOrder,
  mat5,
  matCube,
  matMetadata,
  npy,
  npyBytes,
  readAll,
  wholeCube,
  writeHdf5,
} from '../../support/arrays.js';
import { ROOT, temporaryFolder } from '../../support/files.js';
import { iwrf, pack, pulsesOf } from '../../support/writers.js';

const { path, write } = temporaryFolder();
const cube = wholeCube(3, 20, 5);
const oneBeam = wholeCube(1, 40, 5);
const real = (name, part, attributes) => {
  const { shape, pairs } = inOrder(oneBeam, ['pulse', 'gate']);
  return [name, Float32Array.from(pairs, (pair) => pair[part]), shape, attributes];
};
const mat = (...variables) => write(mat5(variables));
const flat = (axes) => matCube(oneBeam, 'X', undefined, axes);

describe('following a hint reads the file rightly', () => {
  test.each([
    ['a MATLAB matrix', () => mat(flat(['gate', 'pulse'])), {}, oneBeam],
    ['a MATLAB matrix the other way', () => mat(flat(['pulse', 'gate'])), {}, oneBeam],
    [
      'a matrix given three axes',
      () => write(npy(oneBeam, { axes: ['pulse', 'gate'] })),
      { axes: 'beam,gate,pulse' },
      oneBeam,
    ],
    [
      'a cube that az_set contradicts',
      () => mat(matCube(cube, 'X', undefined, ['pulse', 'gate', 'beam']), ...matMetadata(cube)),
      {},
      cube,
    ],
    [
      'MATLAB frames',
      () => mat(matCube(cube, 'X', undefined, ['gate', 'pulse', 'beam'])),
      { axes: 'gate,pulse,pulse' },
      cube,
    ],
    ['I and Q as an axis', () => write(npyBytes('<i2', [3, 20, 5, 2], pack(cube.iq, 'Int16'))), {}, cube],
    [
      'half of a pair',
      () => writeHdf5(path(), [real('Ihh', 0), real('Qhh', 1)]),
      { variable: 'Qhh' },
      oneBeam,
    ],
    ['a name that is not there', () => mat(matCube(cube, 'scan')), { variable: 'X' }, cube],
    ['two rivals', () => mat(matCube(cube, 'one'), matCube(cube, 'two')), {}, cube],
    [
      'the wrong channel',
      () => mat(matCube(oneBeam), matCube(cube, 'X_v')),
      { variable: 'X_h', channel: 'v' },
      cube,
    ],
    [
      'names that a shell would split',
      () => writeHdf5(path(), [real('port a', 0), real('port b', 1)]),
      {},
      oneBeam,
    ],
  ])('%s', async (_, make, options, expected) => {
    const file = await make();
    const { message } = await readAll(file, options).then(
      () => ({ message: 'no refusal' }),
      (error) => error,
    );
    const [, flag, quoted, bare] =
      /--(axes|variable) (?:'([^']*)'|([\w,]+))/.exec(message) ?? expect.fail(message);
    expect((await readAll(file, { ...options, [flag]: quoted ?? bare })).iq).toEqual(expected.iq);
  });

  test('none is given where none would work', async () => {
    for (const file of [
      write(npyBytes('<f4', [20, 5], Buffer.alloc(400))),
      mat(matCube(cube), ...matMetadata(cube, { az_set: [1, 2] })),
    ])
      await expect(readAll(file)).rejects.toThrow(/^(?!.*--)/);
  });
});

describe('an option that a file cannot honour', () => {
  const stream = () => write(iwrf(pulsesOf(cube)));
  const bare = () => write(npy(cube));
  const unmarked = () => writeHdf5(path(), [['x', ...compound(cube, ['beam', 'pulse', 'gate'])]]);

  test.each([
    [
      stream,
      {
        variable: 'X',
        axes: 'pulse,gate',
        packing: 'legacy',
        samplesPerPulse: 3,
        channel: 'h',
        cohere: 'no',
      },
      ['variable', 'axes', 'packing', 'samples_per_pulse'],
    ],
    [
      bare,
      { channel: 'h', variable: 'X', cohere: 'yes', axes: 'beam,pulse,gate', prtMs: 1 },
      ['channel', 'variable', 'cohere'],
    ],
    [
      unmarked,
      { channel: 'v', variable: 'x', cohere: 'yes', alternating: 'no' },
      ['channel', 'cohere', 'alternating'],
    ],
    [() => mat(matCube(cube)), { channel: 'h', variable: 'X_h' }, []],
    // A user who exported V alone may well say so in the sheet.
    [bare, { channel: 'v' }, ['channel']],
    [unmarked, { channel: 'v' }, ['channel']],
  ])('gets a note (%#)', async (make, options, columns) => {
    const { notes } = await readAll(await make(), options);
    expect(notes.flatMap((note) => /^(\w+) .* was not used/.exec(note)?.[1] ?? [])).toEqual(columns);
  });

  test.each([
    [() => mat(matCube(cube)), { channel: 'v' }, /no V channel/],
    [() => mat(matCube(cube, 'X_v')), { channel: 'h' }, /no H channel/],
  ])('is refused if the samples would be the wrong ones (%#)', async (make, options, cause) => {
    await expect(openRecording(await make(), options)).rejects.toThrow(cause);
  });
});

describe('what is not a recording', () => {
  const fields = [real('DBZ', 0), real('VEL', 1)];
  const signed = (signature) => write(Buffer.from(signature.padEnd(99, '\0'), 'latin1'));
  const zip = (name) =>
    Buffer.from(readFileSync(arrayFixture('stored.npz'), 'latin1').replaceAll('note.npy', name), 'latin1');
  const offsets = ['i_offset', 'q_offset'].map((name) => [name, Float32Array.of(1, 2)]);
  const cfRadial = () =>
    writeHdf5(path(), [...fields, ...offsets], { Conventions: 'CF/Radial instrument_parameters' });

  test.each([
    ['CfRadial 1', cfRadial, /CfRadial.*not I\/Q/],
    ['CfRadial 1 in gzip', async () => write(gzipSync(readFileSync(await cfRadial()))), /CfRadial.*not I\/Q/],
    [
      'CfRadial 2',
      () => writeHdf5(path(), [...fields, ['sweep_fixed_angle', Float32Array.of(1)]]),
      /CfRadial.*not I\/Q/,
    ],
    ['ODIM', () => writeHdf5(path(), fields, { Conventions: 'ODIM_H5/V2_2' }), /ODIM.*not I\/Q/],
    [
      'fields in dBZ',
      () => writeHdf5(path(), [real('DBZ', 0, { units: 'dBZ' }), fields[1]]),
      /DBZ.*not I\/Q/,
    ],
    ['NEXRAD', () => signed('AR2V0006.123'), /NEXRAD Level II.*not I\/Q/],
    ['old NEXRAD in gzip', () => write(gzipSync('ARCHIVE2.001')), /NEXRAD Level II.*not I\/Q/],
    ['xz', () => signed('\xfd7zXZ\0'), /xz -dk/],
    ['zstd', () => signed('\x28\xb5\x2f\xfd'), /zstd -d/],
    ['zip', () => write(zip('scan.dat')), /zip archive.*unzip/],
    ['a log in gzip', () => write(gzipSync('wind,3\n')), /not in a known format/],
  ])('%s is named, on opening and on screening', async (_, make, cause) => {
    const file = await make();
    await expect(openRecording(file, { variable: 'DBZ,VEL' })).rejects.toThrow(cause);
    expect(await whyNotRecording(file)).toMatch(cause);
  });

  test("I/Q that borrows CfRadial's conventions is read, but not the moments beside it", async () => {
    const file = await writeHdf5(path(), [...fields, real('I', 0), real('Q', 1)], {
      Conventions: 'CF/Radial',
    });
    expect((await readAll(file)).iq).toEqual(oneBeam.iq);
    await expect(readAll(file, { variable: 'DBZ,VEL' })).rejects.toThrow(/not I\/Q/);
  });

  test('recordings pass the screen, even those that need an option', async () => {
    const files = [
      ...['cdf1.nc', 'latest.h5', 'version4.mat', 'stored.npz'].map(arrayFixture),
      join(ROOT, 'test/fixtures/ramp.npy.bz2'),
    ];
    for (const file of files) expect(await whyNotRecording(file)).toBeUndefined();
  });

  test('a zip is a sheet only if it is a workbook, and MATLAB 4 never is', () => {
    const files = [
      zip('scan.dat'),
      zip('xl/a.xml'),
      readFileSync(arrayFixture('version4.mat')),
      'file,case\n',
    ];
    expect(files.map((bytes) => isRadarData(write(bytes)))).toEqual([true, false, true, false]);
  });
});
