import type { ByteSource } from './byte-source.js';
import type { Skim } from './pulses/skim.js';

/** An unbroken run of evenly spaced pulses at one pointing. */
export interface Dwell {
  /** Index of the beam in the recording, from 0. */
  beam: number;
  /** Changes where the file marks a new sweep. Unmarked sweeps are found from the angles. */
  sweep?: number;
  azimuthDeg?: number;
  elevationDeg?: number;
  pulses: number;
  gates: number;
  /** Time between transmitted pulses. */
  prtMs?: number;
  /** 2 when the series holds every second pulse, as with alternating polarisation. */
  pulseStep?: number;
  /** UTC time of the first pulse, in milliseconds since 1970, where the file has a clock. */
  startMs?: number;
  /** The radar's count of the first pulse, modulo 2³², where the file has a counter that counts. */
  counter?: number;
  rangesM?: readonly number[];
  /** The beam cannot be read, but still shows how wide the sector was. */
  lost?: boolean;
}

/**
 * The unbroken runs that touch the two ends of a stream of pulses, where a dwell may run on into another file. Each
 * is one of the recording's `dwells`, or a fragment too short to be listed there, which `read` takes all the same.
 */
export interface Ends {
  /** Absent if the file begins with pulses that cannot be used, or with damage. */
  first?: Dwell;
  last?: Dwell;
  /** How far the difference of two times can be wrong, from the clock's resolution and jitter. */
  clockErrorMs?: number;
}

/** What every reader yields. Opening reads headers only; samples are read on demand. */
export interface Recording {
  format: string;
  dwells: Dwell[];
  wavelengthCm?: number;
  /** Velocity away from the radar is this times λ/2 times frequency. It only mirrors plots. */
  dopplerSign?: 1 | -1;
  /** Set when the antenna moves during the dwells. */
  rotationDegPerS?: number;
  /** Set if that motion was inferred from angles that change in even steps, as a stepped scan's also do. */
  mayBeStepped?: boolean;
  simulated?: boolean;
  /** Places where pulses were lost. */
  gaps?: number;
  /** What a user should know about how the file was read. */
  notes: string[];
  /** Parts of the file that are cut off or corrupt. */
  damage: string[];
  /** Set when a few pulses cost far more than their share of a dwell, as in a compressed or transposed array. */
  readsWhole?: boolean;
  ends?: Ends;
  /** Options that its format supports, but that could not be applied to this file. */
  unheeded?: (keyof ReadOptions)[];
  /** Set if the file was skimmed, to the share of its pulses' headers read on opening. `gaps` and `damage` cover only those. */
  headersRead?: number;
  /** Told which dwells will be used, before any `read`, so that it can fetch them in one pass. `read` is right without it. */
  prepare?(dwells: readonly Dwell[]): Promise<void>;
  /** Fills `target` with [pulse][gate][I, Q] of one of `dwells`. */
  read(dwell: Dwell, firstPulse: number, pulses: number, target: Float32Array): void;
  close?(): void;
}

/** Choices that a file cannot make for itself. */
export interface ReadOptions {
  channel?: 'h' | 'v';
  /** MATLAB variable or HDF5 dataset; two names, with a comma, for separate I and Q. */
  variable?: string;
  /** The array's axes as its own tool shows them, such as "pulse,beam,gate". */
  axes?: string;
  packing?: 'high-snr' | 'legacy';
  /** Whether to remove the burst phase from the samples. */
  cohere?: 'yes' | 'no';
  /** Which pulses, by the radar's count, were sent in H, where H and V take turns and the file does not mark them. */
  alternating?: 'even-h' | 'odd-h' | 'no';
  /** Whether angles that change in even steps are a stepped scan, or a turning antenna's held between updates. */
  stepped?: 'yes' | 'no';
  samplesPerPulse?: number;
  prtMs?: number;
}

export interface ReadContext {
  /** The file as the user named it. */
  path: string;
  /** With `skim`, a reader may pass over the headers of beams that are never read. */
  options: ReadOptions & { skim?: Skim };
  /** Opens another file of the same recording, unpacking it if it is compressed. */
  companion(path: string): Promise<ByteSource>;
  /** Has `write` fill a scratch file, which lives as long as the recording. */
  spill(write: (path: string) => unknown): Promise<ByteSource>;
}

export type Reader = (source: ByteSource, context: ReadContext) => Recording | Promise<Recording>;
