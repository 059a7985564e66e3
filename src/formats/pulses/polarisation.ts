import { InputError, UsageError } from '../../errors.js';
import type { ReadOptions } from '../recording.js';
import { HORIZONTAL, type PulseLog } from './log.js';

export type Polarisation = 'alternates' | 'blocks' | 'fixed';

export const ALTERNATION_NOTE = 'Polarisation alternates, so the pulses of one channel are two PRTs apart.';

export function unevenPolarisation(): InputError {
  return new InputError(
    'It sends H, H, V, V, so each polarisation is unevenly spaced. A spectrum needs evenly spaced pulses.',
  );
}

export function unmarkedAlternation(): UsageError {
  return new UsageError(
    'Its header says that H and V take turns, but its pulses do not say which is which. Set --alternating even-h or odd-h, by the count of the H pulses, or --alternating no if the header is wrong.',
  );
}

export function noSuchChannel(channel: 'h' | 'v'): UsageError {
  return new UsageError(
    `It has no co-polar ${channel.toUpperCase()} channel. Choose the other with --channel.`,
  );
}

/** A pulse's HORIZONTAL flag: from its counter if the user set `alternating`, and otherwise as the file marks it. */
export function horizontalFlag(
  alternating: ReadOptions['alternating'],
  counter: number,
  marked: boolean,
): number {
  if (!alternating) return marked ? HORIZONTAL : 0;
  return alternating === 'no' || (counter & 1) === (alternating === 'even-h' ? 0 : 1) ? HORIZONTAL : 0;
}

/** Whether an entry's H/V mark differs from that of the entry before. */
export function switches({ flags }: PulseLog, i: number): boolean {
  return ((flags[i] ^ flags[i - 1]) & HORIZONTAL) !== 0;
}

/** How the pulses' H/V marks run. A mark that never changes means nothing: radars that do not switch leave any value. */
export function polarisationOf(log: PulseLog, alternating?: ReadOptions['alternating']): Polarisation {
  const changes = log.shareOf(switches);
  if (alternating && alternating !== 'no' && changes < 0.75 && log.length > 1)
    throw new UsageError(
      'Its pulses are not counted one by one, so --alternating cannot tell H from V. Export one channel.',
    );
  if (changes > 0.3 && changes < 0.75) throw unevenPolarisation();
  return changes >= 0.75 ? 'alternates' : changes > 0 ? 'blocks' : 'fixed';
}
