import type { ReadOptions, Recording } from '../recording.js';
import { everySecondPulse } from './alternating.js';
import { withoutBurstPhase } from './burst-phase.js';

// An array has no pulse headers, so what a radar's own format marks in them is worked out from the samples here.

export interface ArrayOptions extends ReadOptions {
  /** The gate that holds the transmitter's burst, from 0. */
  burstGate?: number;
}

/** Applies `cohere` and `alternating` to a recording whose reader did not. Options that change nothing are `unheeded`. */
export function withArrayOptions(
  recording: Recording,
  options: ArrayOptions,
  readerHonours: readonly string[],
): Recording {
  const { unheeded = [] } = recording;
  const isLeft = (option: keyof ReadOptions): boolean =>
    !readerHonours.includes(option) || unheeded.includes(option);
  const { cohere, burstGate, alternating, channel } = options;
  const coheres = isLeft('cohere') && (cohere === 'yes' || (!cohere && burstGate !== undefined));
  const cohered = coheres ? withoutBurstPhase(recording, burstGate) : undefined;
  const isSplit = recording.dwells.some((dwell) => dwell.pulseStep === 2);
  const splits = isLeft('alternating') && alternating && alternating !== 'no' && !isSplit;

  const done = [...(cohered ? ['cohere'] : []), ...(splits ? ['alternating', 'channel'] : [])];
  const whole = cohered ?? recording;
  if (burstGate !== undefined && !isLeft('cohere'))
    whole.notes.push(`burst_gate ${burstGate} was not used, since the file stores the burst's phase itself.`);
  return {
    ...(splits ? everySecondPulse(whole, (alternating === 'even-h') === (channel !== 'v') ? 0 : 1) : whole),
    unheeded: [...unheeded, ...(['cohere', 'alternating', 'channel'] as const).filter(isLeft)].filter(
      (option) => !done.includes(option),
    ),
  };
}
