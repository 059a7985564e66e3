import { InputError } from '../../errors.js';
import type { PulseLog } from '../pulses/log.js';
import {
  noSuchChannel,
  polarisationOf,
  unevenPolarisation,
  unmarkedAlternation,
} from '../pulses/polarisation.js';
import type { ReadOptions } from '../recording.js';
import type { Metadata } from './metadata.js';

/** By xmit_rcv_mode, the receivers that hold co-polar H and co-polar V. */
// prettier-ignore
const RECEIVERS: Record<number, { h?: number; v?: number } | undefined> = {
  1: { h: 0 }, 2: { h: 0, v: 0 }, 3: { h: 0, v: 0 }, 4: { h: 0, v: 1 }, 5: { h: 0, v: 1 }, 6: { h: 0, v: 1 },
  7: { h: 0 }, 8: { v: 1 }, 10: { v: 0 },
};
const [CO_POLAR_ONLY, SIMULTANEOUS, SWAPPED_RECEIVERS, H_ONLY, V_ONLY_FIXED, HHVV, V_ONLY] = [
  2, 5, 6, 7, 8, 9, 10,
];
const TAKING_TURNS = [2, 3, 4, SWAPPED_RECEIVERS];

export interface Channel {
  wanted: 'h' | 'v';
  receiver: number;
  swapped: boolean;
  /** H and V are sent at once, so every pulse holds the wanted one. */
  together: boolean;
  /** H and V take turns, and nothing says which of two receivers is co-polar. */
  doubtful: boolean;
}

/** xmit_rcv_mode: from ts_processing, else from xmit_info, else as far as pol_mode implies it. */
function modeOf(metadata: Metadata, receivers: number): number | undefined {
  const [mode, other] = metadata.valuesOf('mode', 'transmitterMode') as (number | undefined)[];
  if (other)
    throw new InputError(
      `Its transmit and receive mode changes from ${mode} to ${other}. Split the file there.`,
    );
  const implied: Record<number, number | undefined> = {
    1: H_ONLY,
    2: receivers > 1 ? V_ONLY_FIXED : V_ONLY,
    5: HHVV,
  };
  return mode ?? implied[metadata.valuesOf('polarisationMode')[0]];
}

/** Where the polarisation that the user wants is to be found. */
export function channelOf(
  log: PulseLog,
  metadata: Metadata,
  receivers: number,
  options: ReadOptions,
): Channel {
  const stated = modeOf(metadata, receivers);
  // The user's `alternating` option overrides a mode that says otherwise.
  const overruled =
    options.alternating && (options.alternating === 'no') === TAKING_TURNS.includes(stated ?? 0);
  const mode = overruled ? undefined : stated;
  if (mode === HHVV) throw unevenPolarisation();
  const polarisation = mode === SIMULTANEOUS ? 'fixed' : polarisationOf(log, options.alternating);
  if (log.length > 1 && polarisation !== 'alternates' && TAKING_TURNS.includes(mode ?? 0))
    throw unmarkedAlternation();

  const switching = polarisation !== 'fixed';
  const byChannel = RECEIVERS[switching && receivers === 1 ? CO_POLAR_ONLY : (mode ?? 0)];
  const wanted = options.channel ?? (byChannel && byChannel.h === undefined ? 'v' : 'h');
  const receiver = (byChannel ?? { h: 0, v: 1 })[wanted];
  const swapped = mode === SWAPPED_RECEIVERS;
  if (receiver === undefined || (swapped ? 1 : receiver) >= receivers) throw noSuchChannel(wanted);
  return {
    wanted,
    receiver,
    swapped,
    together: mode === SIMULTANEOUS || swapped,
    doubtful: switching && !byChannel,
  };
}
