import { InputError } from '../errors.js';

/** Sizes that a header may claim. They are checked before anything is allocated. */
export const LIMITS = {
  gates: 262_144,
  beams: 100_000,
  /** In one file that is read pulse by pulse. */
  pulses: 50_000_000,
  headerBytes: 64 * 2 ** 20,
  /** The samples of one periodogram's length of one beam, in single precision. */
  segmentBytes: 2 ** 29,
} as const;

export function checkCount(what: string, value: number, limit: number): number {
  if (Number.isInteger(value) && value >= 1 && value <= limit) return value;
  throw new InputError(
    `It claims ${value} ${what}, where 1 to ${limit} are allowed. Check that the file is whole and its axes are in the right order.`,
  );
}
