// Writers of the array formats, from their descriptions. A cube is { beams, pulses, gates, iq }, with iq as [beam][pulse][gate][I, Q].
import { join } from 'node:path';
import { deflateSync } from 'node:zlib';
import h5wasm from 'h5wasm/node';
import { openRecording } from '../../src/formats/open.ts';
import { Random } from '../../src/statistics/random.ts';
import { ROOT } from './files.js';
import { pack } from './writers.js';

export function randomCube(beams, pulses, gates, value = (random) => 0.3 * random.normal()) {
  const random = new Random(beams, pulses, gates);
  return {
    beams,
    pulses,
    gates,
    iq: Float32Array.from({ length: 2 * beams * pulses * gates }, () => value(random)),
  };
}

export const wholeCube = (...shape) =>
  randomCube(...shape, (random) => Math.floor(random.uniform() * 200) - 100);

/** A file that test/fixtures/arrays/make.py wrote with another tool. */
export const arrayFixture = (name) => join(ROOT, 'test/fixtures/arrays', name);

/** The cube in those files, with NaN for a pulse that is `lost`. */
export function rampCube(lost) {
  const cube = { beams: 2, pulses: 18, gates: 3, iq: [] };
  for (let beam = 0; beam < 2; beam++)
    for (let pulse = 0; pulse < 18; pulse++)
      for (let gate = 0; gate < 3; gate++) {
        const sample = [100 * beam + (pulse >> 2) - 7 * gate, 50 * gate - pulse - beam];
        cube.iq.push(...(pulse === lost ? [NaN, NaN] : sample));
      }
  return { ...cube, iq: Float32Array.from(cube.iq) };
}

/** A cube's [I, Q] pairs with the axes in some order, slowest first. */
export function inOrder(cube, axes) {
  const size = { beam: cube.beams, pulse: cube.pulses, gate: cube.gates };
  const walk = ([axis, ...rest], at) => {
    if (axis) return Array.from({ length: size[axis] }, (_, i) => walk(rest, { ...at, [axis]: i })).flat();
    const first = 2 * ((at.beam * cube.pulses + at.pulse) * cube.gates + at.gate);
    return [[cube.iq[first], cube.iq[first + 1]]];
  };
  return { shape: axes.map((axis) => size[axis]), pairs: walk(axes, { beam: 0, pulse: 0, gate: 0 }) };
}

export function npyBytes(descr, shape, body, { fortran = false, version = 1 } = {}) {
  const header =
    `{'descr': '${descr}', 'fortran_order': ${fortran ? 'True' : 'False'}, 'shape': (${shape.join(', ')},), }`.padEnd(
      117,
    ) + '\n';
  return Buffer.concat([
    Buffer.from(`\x93NUMPY${String.fromCharCode(version)}\0`, 'latin1'),
    pack([header.length], version === 1 ? 'Uint16' : 'Uint32'),
    Buffer.from(header),
    body,
  ]);
}

export function npy(cube, { descr = '<c8', axes = ['beam', 'pulse', 'gate'], ...options } = {}) {
  const { pairs } = inOrder(cube, options.fortran ? axes.toReversed() : axes);
  const body = pack(pairs.flat(), descr.endsWith('16') ? 'Float64' : 'Float32', descr[0] === '<');
  return npyBytes(descr, inOrder(cube, axes).shape, body, options);
}

const MAT_TYPES = { Int8: 1, Int16: 3, Int32: 5, Uint32: 6, Float32: 7, Float64: 9 };

/** Variables are { name, shape, parts, types? }, with the real and any imaginary part in MATLAB's order. */
export function mat5(variables, { littleEndian = true, compressed = false } = {}) {
  const element = (type, body, padded = true) =>
    Buffer.concat(
      [pack([type, body.length], 'Uint32', littleEndian), body],
      8 + (padded ? 8 * Math.ceil(body.length / 8) : body.length),
    );
  const numbers = (values, type) => element(MAT_TYPES[type], pack(values, type, littleEndian));
  const elements = variables.map(({ name, shape, parts, types = ['Float64', 'Float64'] }) => {
    const head = [
      numbers([6 | (parts.length > 1 ? 0x800 : 0), 0], 'Uint32'),
      numbers(shape, 'Int32'),
      element(1, Buffer.from(name)),
    ];
    const matrix = element(14, Buffer.concat([...head, ...parts.map((part, i) => numbers(part, types[i]))]));
    return compressed ? element(15, deflateSync(matrix), false) : matrix;
  });
  return Buffer.concat([
    Buffer.from('MATLAB 5.0 MAT-file'.padEnd(124)),
    pack([0x0100, 0x4d49], 'Uint16', littleEndian),
    ...elements,
  ]);
}

export function matCube(
  cube,
  name = 'X_h',
  types = ['Float32', 'Float32'],
  axes = ['beam', 'gate', 'pulse'],
) {
  const { shape, pairs } = inOrder(cube, axes.toReversed());
  return {
    name,
    shape: shape.toReversed(),
    parts: [0, 1].map((part) => pairs.map((pair) => pair[part])),
    types,
  };
}

export function matMetadata(cube, changes = {}) {
  const values = {
    pri: [0.0008],
    lambda: [0.094],
    az_set: [...Array(cube.beams).keys()],
    el: [0.5],
    delr: [240],
    r_min: [240],
    ...changes,
  };
  return Object.entries(values).map(([name, part]) => ({ name, shape: [1, part.length], parts: [part] }));
}

/** Datasets are [name, data, shape?, { dimensions, ...attributes }?]; a Map of two typed arrays makes a compound. */
export async function writeHdf5(path, datasets, attributes = {}) {
  await h5wasm.ready;
  const file = new h5wasm.File(path, 'w');
  for (const [name, data, shape, { dimensions = [], ...own } = {}] of datasets) {
    const member = (values) => (values instanceof Int16Array ? '<h' : '<f');
    const dtype = data instanceof Map ? [...data].map(([key, values]) => [key, member(values)]) : undefined;
    const dataset = file.create_dataset({ name, data, shape, dtype });
    dimensions.forEach((label, axis) => dataset.set_dimension_label(axis, label));
    for (const [key, value] of Object.entries(own)) dataset.create_attribute(key, value);
  }
  for (const [name, value] of Object.entries(attributes)) file.create_attribute(name, value);
  file.close();
  return path;
}

export function compound(cube, axes, Type = Float32Array, names = ['real', 'imag']) {
  const { shape, pairs } = inOrder(cube, axes);
  return [new Map(names.map((name, part) => [name, Type.from(pairs, (pair) => pair[part])])), shape];
}

/** What Ts2NetCDF writes, for pulses as in writers.js. */
export function netcdf(path, pulses, timeOf = (pulse) => 0.0008 * pulse.counter) {
  const part = (at) => Float32Array.from(pulses.flatMap(({ h }) => [...h].filter((_, i) => i % 2 === at)));
  const shape = [pulses.length, pulses[0].h.length / 2];
  const datasets = [
    ['IHc', part(0), shape],
    ['QHc', part(1), shape],
    ['range', Float32Array.from({ length: shape[1] }, (_, gate) => 240 * (gate + 1))],
    ['time_offset_hc', Float64Array.from(pulses, timeOf)],
    ['azimuth_hc', Float32Array.from(pulses, (pulse) => pulse.azimuth)],
    ['prt_hc', Float32Array.from(pulses, () => 0.0008)],
  ];
  return writeHdf5(path, datasets, { radar_wavelength_cm: 9.4 });
}

export function sigmfMeta(cube, global = {}, captures) {
  const frequency = 299792458 / 0.094;
  const beams = Array.from({ length: cube.beams }, (_, beam) => ({
    'core:sample_start': beam * cube.pulses * cube.gates,
    'clutterfit:azimuth_deg': beam,
  }));
  return JSON.stringify({
    global: {
      'core:datatype': 'cf32_le',
      'core:version': '1.2.0',
      'radar:prf': 1250,
      'clutterfit:samples_per_pulse': cube.gates,
      ...global,
    },
    captures: (captures ?? beams).map((capture) => ({ 'core:frequency': frequency, ...capture })),
  });
}

export function tar(members) {
  const blocks = Object.entries(members).flatMap(([name, content]) => {
    const header = Buffer.alloc(512);
    const body = Buffer.from(content);
    for (const [at, field] of [
      [0, name],
      [124, body.length.toString(8).padStart(11, '0')],
      [156, '0'],
      [257, 'ustar'],
    ])
      header.write(field, at);
    return [header, Buffer.concat([body], 512 * Math.ceil(body.length / 512))];
  });
  return Buffer.concat([...blocks, Buffer.alloc(1024)]);
}

/** A recording with the samples of all its whole dwells, each read in two pieces. */
export async function readAll(path, options, { prepared = false } = {}) {
  const recording = await openRecording(path, options);
  try {
    const whole = recording.dwells.filter((dwell) => !dwell.lost);
    if (prepared) await recording.prepare(whole);
    const iq = new Float32Array(whole.reduce((sum, dwell) => sum + 2 * dwell.pulses * dwell.gates, 0));
    let at = 0;
    for (const dwell of whole) {
      const half = Math.ceil(dwell.pulses / 2);
      for (const [first, pulses] of [
        [0, half],
        [half, dwell.pulses - half],
      ].filter(([, count]) => count)) {
        recording.read(dwell, first, pulses, iq.subarray(at, (at += 2 * pulses * dwell.gates)));
      }
    }
    return { ...recording, whole, iq };
  } finally {
    recording.close();
  }
}

export function largestDifference(actual, expected, scale = 1) {
  if (actual.length !== expected.length) return Infinity;
  return actual.reduce((most, value, i) => Math.max(most, Math.abs(value / scale - expected[i])), 0);
}
