import { InputError } from '../errors.js';
import { list } from '../text.js';
import { level4Header } from './matlab/level4.js';
import { NotIqError } from './moments.js';
import type { Reader } from './recording.js';
import type { FormatOption } from './unheeded.js';
import { withArrayOptions } from './wrappers/array-options.js';
import { firstMemberName } from './zip.js';

export interface Format {
  name: string;
  /** `head` is the first HEAD_BYTES bytes, one character to a byte. */
  recognise(head: string, path: string): boolean;
  /** Loaded on demand, so that a run pays only for the formats it meets. */
  load(): Promise<{ read: Reader }>;
  /** The options that its reader acts on. Any other that is given gets a note or a refusal. */
  honours: readonly FormatOption[];
  /** The file never holds PRT, wavelength or ranges, so a sheet that lacks them can be refused before work starts. */
  bare?: boolean;
  /** Radar moments come in this container too, so only its contents show whether it is a recording. */
  mayHoldMoments?: boolean;
}

const HDF5 = '\x89HDF\r\n\x1a\n';
/** An HDF5 file may begin with a block of its writer's own, of 512 bytes or a larger power of two. */
const HDF5_STARTS = [0, 512, 1024, 2048];
export const HEAD_BYTES = 4096;

function isIwrf(head: string): boolean {
  const idHalves = [
    head.slice(2, 4) === 'ww' && head.charCodeAt(1) < 16,
    head.startsWith('ww') && head.charCodeAt(2) < 16,
  ];
  return idHalves.includes(true);
}

function isSigmf(head: string, path: string): boolean {
  const json = /^(\xef\xbb\xbf)?\s*\{/.test(head) && /"(global|captures|annotations)"/.test(head);
  // The data file is bare samples, so only its name can tell.
  return json || head.startsWith('ustar', 257) || /\.sigmf-(meta|data)(\.gz|\.bz2)?$/.test(path);
}

const NAMED_ARRAYS = ['variable', 'axes', 'channel'] as const;

/** To add a format, write its reader and list it here. The first that recognises a file reads it. */
export const FORMATS: readonly Format[] = [
  {
    name: 'SigMF',
    recognise: isSigmf,
    load: () => import('./sigmf/read.js'),
    honours: ['channel', 'samplesPerPulse', 'variable', 'alternating', 'stepped'],
  },
  {
    name: 'NumPy .npy',
    recognise: (head) => head.startsWith('\x93NUMPY'),
    load: () => import('./numpy/npy.js'),
    honours: ['axes', 'channel'],
    bare: true,
  },
  {
    name: 'NumPy .npz',
    recognise: (head) => firstMemberName(head)?.endsWith('.npy') ?? false,
    load: () => import('./numpy/npz.js'),
    honours: NAMED_ARRAYS,
  },
  {
    name: 'Arrow',
    recognise: (head) => head.startsWith('ARROW1'),
    load: () => import('./arrow/read.js'),
    honours: [],
  },
  {
    name: 'IWRF',
    recognise: isIwrf,
    load: () => import('./iwrf/read.js'),
    honours: ['channel', 'cohere', 'alternating', 'stepped'],
  },
  {
    name: 'TsArchive',
    recognise: (head) => /^rvp(8|ts)PulseInfo start/.test(head),
    load: () => import('./tsarchive/read.js'),
    honours: ['channel', 'packing', 'alternating', 'stepped'],
  },
  {
    name: 'RadarKit',
    recognise: (head) => /^RadarKit\/(Raw)?IQ/.test(head),
    load: () => import('./radarkit/read.js'),
    honours: ['channel', 'alternating', 'stepped'],
  },
  {
    name: 'MATLAB 7.3',
    recognise: (head) => head.startsWith('MATLAB') && head.startsWith(HDF5, 512),
    load: () => import('./matlab/hdf5.js'),
    honours: NAMED_ARRAYS,
  },
  {
    name: 'MATLAB 6 and 7',
    recognise: (head) => head.startsWith('MATLAB 5.0'),
    load: () => import('./matlab/level5.js'),
    honours: NAMED_ARRAYS,
  },
  {
    name: 'HDF5 and NetCDF-4',
    recognise: (head) => HDF5_STARTS.some((start) => head.startsWith(HDF5, start)),
    load: () => import('./hdf5/read.js'),
    honours: [...NAMED_ARRAYS, 'cohere', 'stepped'],
    mayHoldMoments: true,
  },
  {
    name: 'classic NetCDF',
    recognise: (head) => head.startsWith('CDF') && [1, 2, 5].includes(head.charCodeAt(3)),
    load: () => import('./netcdf/classic.js'),
    honours: [...NAMED_ARRAYS, 'cohere', 'stepped'],
    mayHoldMoments: true,
  },
  {
    name: 'MATLAB 4',
    recognise: (head) => level4Header(Buffer.from(head, 'latin1')) !== undefined,
    load: () => import('./matlab/level4.js'),
    honours: NAMED_ARRAYS,
  },
];

/** These mark each pulse's burst and polarisation, and keep no burst among the gates. */
const PULSE_STREAMS = ['IWRF', 'TsArchive', 'RadarKit'];

/** A format of plain samples, whose recordings can also be cohered from a gate and split into H and V. */
function wrapped(format: Format): Format {
  const read: Reader = async (source, context) => {
    const recording = await (await format.load()).read(source, context);
    try {
      return withArrayOptions(recording, context.options, format.honours);
    } catch (error) {
      recording.close?.();
      throw error;
    }
  };
  const honours = [...format.honours, 'cohere', 'burstGate', 'alternating', 'channel'] as const;
  return { ...format, honours, load: () => Promise.resolve({ read }) };
}

export function formatOf(head: Buffer, path: string): Format | undefined {
  const text = head.toString('latin1');
  const format = FORMATS.find((each) => each.recognise(text, path));
  return format && !PULSE_STREAMS.includes(format.name) ? wrapped(format) : format;
}

/** Archives and compressions that are known but not read: their signature, name, and the command that unpacks them. */
const PACKAGES = [
  ['\xfd7zXZ\0', 'compressed with xz', 'xz -dk'],
  ['\x28\xb5\x2f\xfd', 'compressed with zstd', 'zstd -d'],
  ['\x04\x22\x4d\x18', 'compressed with lz4', 'lz4 -d'],
  ['\x1f\x9d', 'compressed with Unix compress', 'uncompress'],
  ['PK\x03\x04', 'a zip archive', 'unzip'],
  ['7z\xbc\xaf\x27\x1c', 'a 7z archive', '7z x'],
];

/** The refusal of a file in no format that is read, if it can be told what the file is. */
export function namedRefusal(head: Buffer): InputError | undefined {
  const text = head.toString('latin1');
  if (/^(AR2V\d{4}|ARCHIVE2)\./.test(text)) return new NotIqError('a NEXRAD Level II file');
  const [, what, command] = PACKAGES.find(([signature]) => text.startsWith(signature)) ?? [];
  if (!what) return undefined;
  return new InputError(
    `It is ${what}, which is not read. Unpack it first, with "${command}". Only gzip and bzip2 need no unpacking.`,
  );
}

export function unrecognised(head: Buffer): InputError {
  if (!head.length) return new InputError('It is empty. Copy it again.');
  const known = list(
    FORMATS.map((format) => format.name),
    Infinity,
  );
  const unknown = `It is not in a known format (it begins with bytes ${head.toString('hex', 0, 8)}). Known are ${known}.`;
  return namedRefusal(head) ?? new InputError(unknown);
}

export function wrapperOf(head: Buffer): 'gzip' | 'bzip2' | undefined {
  const text = head.toString('latin1', 0, 4);
  return text.startsWith('\x1f\x8b\x08') ? 'gzip' : /^BZh[1-9]/.test(text) ? 'bzip2' : undefined;
}
