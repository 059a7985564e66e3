import { InputError, UsageError } from '../../errors.js';
import { HORIZONTAL, shareOf, type PulseLog } from './log.js';

export type Polarisation = 'alternates' | 'blocks' | 'fixed';

export const ALTERNATION_NOTE = 'Polarisation alternates, so the pulses of one channel are two PRTs apart.';

export function unevenPolarisation(): InputError {
  return new InputError(
    'It sends H, H, V, V, so each polarisation is unevenly spaced. A spectrum needs evenly spaced pulses.',
  );
}

export function unmarkedAlternation(): InputError {
  return new InputError(
    'Its header says that H and V take turns, but its pulses do not say which is which. Export one channel.',
  );
}

export function noSuchChannel(channel: 'h' | 'v'): UsageError {
  return new UsageError(
    `It has no co-polar ${channel.toUpperCase()} channel. Choose the other with --channel.`,
  );
}

/** How the pulses' H/V marks run. A mark that never changes means nothing: radars that do not switch leave any value. */
export function polarisationOf(log: PulseLog): Polarisation {
  const changes = shareOf(log, (i) => ((log.flags[i] ^ log.flags[i - 1]) & HORIZONTAL) !== 0);
  if (changes > 0.3 && changes < 0.75) throw unevenPolarisation();
  return changes >= 0.75 ? 'alternates' : changes > 0 ? 'blocks' : 'fixed';
}
