import type { Recording } from './recording.js';
import type { ArrayOptions } from './wrappers/array-options.js';

// One sheet may mix formats, so an option can reach a file that has no use for it. That gets a note: it is never
// passed over in silence.

/** The options that only some formats honour. The PRT is applied to all, after reading. */
export type FormatOption = Exclude<keyof ArrayOptions, 'prtMs'>;

interface Rule {
  column: string;
  /** Completes "It was not used, since …". */
  why: string;
}

const RULES: Record<FormatOption, Rule> = {
  channel: {
    column: 'channel',
    why: 'the samples are a single channel, not marked as H or V, which is used as it is',
  },
  variable: { column: 'variable', why: 'the file has no such variable to choose' },
  axes: { column: 'axes', why: 'the format fixes the order of its samples' },
  packing: { column: 'packing', why: 'only TsArchive files have a choice of packing' },
  cohere: { column: 'cohere', why: 'no burst phase is read from this file, nor found in gate 0 of an array' },
  burstGate: { column: 'burst_gate', why: 'no burst is taken from the gates of this file' },
  samplesPerPulse: { column: 'samples_per_pulse', why: 'the file states its number of gates' },
  stepped: { column: 'stepped', why: 'the file gives no angles for each pulse' },
  alternating: { column: 'alternating', why: 'its pulses need no splitting into H and V' },
};

/** A note for each option that was given and not honoured. `honoured` are those that the recording's format can honour. */
export function unheededNotes(
  options: ArrayOptions,
  honoured: readonly FormatOption[],
  recording: Recording,
): string[] {
  const heeds = (option: FormatOption): boolean =>
    honoured.includes(option) && !recording.unheeded?.includes(option === 'burstGate' ? 'cohere' : option);
  return (Object.keys(RULES) as FormatOption[]).flatMap((option) => {
    const value = options[option];
    if (value === undefined || heeds(option)) return [];
    const { column, why } = RULES[option];
    return [`${column} ${value} was not used, since ${why}.`];
  });
}
