import { InputError } from '../../errors.js';
import type { Recording } from '../recording.js';

/** Reads what is left of a damaged file. If that fails, the damage is the likelier cause, and is what is reported. */
export function despiteDamage(damage: readonly string[], read: () => Recording): Recording {
  try {
    const recording = read();
    return { ...recording, damage: [...recording.damage, ...damage] };
  } catch (error) {
    throw error instanceof InputError && damage.length ? new InputError(damage[0]) : error;
  }
}
