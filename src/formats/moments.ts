import { InputError } from '../errors.js';
import { candidatesIn } from './arrays/choose.js';
import type { ArrayFile, StoredArray } from './arrays/stored-array.js';

// Most radar files hold moments, which are made from the I/Q and cannot be turned back into it.

/** The file is sound, but is not a recording of I/Q. */
export class NotIqError extends InputError {
  constructor(what: string) {
    super(
      `It is ${what}: radar moments such as reflectivity and velocity, not I/Q. Ask for the radar's time series (Level I) instead.`,
    );
  }
}

function conventionOf(file: ArrayFile): string | undefined {
  const conventions = ['Conventions', 'conventions', 'Sub_conventions']
    .map((name) => file.attribute(name))
    .join(' ');
  const has = (pattern: RegExp): boolean => file.arrays.some((array) => pattern.test(array.name));
  if (/ODIM/i.test(conventions) || has(/^dataset\d+\/data\d+\/data$/)) return 'an ODIM file';
  if (/CF.?Radial|FM.?301/i.test(conventions) || has(/^sweep_(start_ray_index|fixed_angle)$/))
    return 'a CfRadial file';
  return undefined;
}

/** No I or Q is in decibels or in metres a second. */
function isMoment(array: StoredArray): boolean {
  return /^(dBZ?|m\/s|m[ .]s-1|met(er|re)s.per.second)$/i.test(String(array.attribute('units')).trim());
}

/** Throws if the file holds moments alone. Some writers of I/Q borrow CfRadial's coordinates, and those pass. */
export function refuseMomentFile(file: ArrayFile): void {
  if (candidatesIn(file.arrays).length) return;
  const convention = conventionOf(file);
  if (convention) throw new NotIqError(convention);
  const largest = file.arrays.reduce((most, array) => Math.max(most, array.elements), 0);
  const field = file.arrays.find(
    (array) => array.elements === largest && array.shape.length > 1 && isMoment(array),
  );
  if (field) throw new NotIqError(`a file of fields like ${field.name}`);
}

/** Throws if the arrays that were chosen are moments, in a file that has I/Q as well. */
export function refuseMomentFields(file: ArrayFile, parts: readonly StoredArray[]): void {
  if (candidatesIn(file.arrays).some(([first]) => first === parts[0])) return;
  if (parts.some(isMoment) || conventionOf(file))
    throw new InputError(
      `${parts.map((array) => array.name).join(' and ')} would be radar moments, not I/Q. Leave variable out.`,
    );
}
