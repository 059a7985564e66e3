import { headOf, mayBeRecording } from './open.js';
import { formatOf } from './registry.js';

/** Whether a file is radar data, readable or not, rather than a sheet. */
export function isRadarData(path: string): boolean {
  return formatOf(headOf(path), path) !== undefined;
}

/** Why a file is not an I/Q recording, in whole sentences; nothing if it may be one. */
export function whyNotRecording(path: string): Promise<string | undefined> {
  return Promise.resolve(mayBeRecording(path) ? undefined : 'It is not in a known format.');
}
