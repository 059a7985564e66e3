import type { Reader } from './recording.js';

export interface Format {
  name: string;
  /** `head` is the first 1024 bytes, one character to a byte. */
  recognise(head: string, path: string): boolean;
  /** Loaded on demand, so that a run pays only for the formats it meets. */
  load(): Promise<{ read: Reader }>;
  /** The file never holds PRT, wavelength or ranges, so a sheet that lacks them can be refused before work starts. */
  bare?: boolean;
}

const HDF5 = '\x89HDF\r\n\x1a\n';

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

/** To add a format, write its reader and list it here. The first that recognises a file reads it. */
export const FORMATS: readonly Format[] = [
  { name: 'SigMF', recognise: isSigmf, load: () => import('./sigmf.js') },
  {
    name: 'NumPy .npy',
    recognise: (head) => head.startsWith('\x93NUMPY'),
    load: () => import('./npy.js'),
    bare: true,
  },
  { name: 'Arrow', recognise: (head) => head.startsWith('ARROW1'), load: () => import('./arrow.js') },
  { name: 'IWRF', recognise: isIwrf, load: () => import('./iwrf.js') },
  {
    name: 'TsArchive',
    recognise: (head) => /^rvp(8|ts)PulseInfo start/.test(head),
    load: () => import('./tsarchive.js'),
  },
  {
    name: 'RadarKit',
    recognise: (head) => /^RadarKit\/(Raw)?IQ/.test(head),
    load: () => import('./radarkit.js'),
  },
  {
    name: 'MATLAB 7.3',
    recognise: (head) => head.startsWith('MATLAB') && head.startsWith(HDF5, 512),
    load: () => import('./matlab-hdf5.js'),
  },
  {
    name: 'MATLAB 6 and 7',
    recognise: (head) => head.startsWith('MATLAB 5.0'),
    load: () => import('./matlab-level5.js'),
  },
  {
    name: 'HDF5 and NetCDF-4',
    recognise: (head) => head.startsWith(HDF5) || head.startsWith(HDF5, 512),
    load: () => import('./hdf5.js'),
  },
];

export const HEAD_BYTES = 1024;

export function formatOf(head: Buffer, path: string): Format | undefined {
  const text = head.toString('latin1');
  return FORMATS.find((format) => format.recognise(text, path));
}
