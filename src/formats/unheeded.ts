import { UsageError } from '../errors.js';
import type { ReadOptions, Recording } from './recording.js';

// One sheet may mix formats, so an option can reach a file that has no use for it. That gets a note, or is refused
// if the result would then not be what was asked for. It is never passed over in silence.

/** The options that only some formats honour. The PRT is applied to all, after reading. */
export type FormatOption = Exclude<keyof ReadOptions, 'prtMs'>;

interface Rule {
  column: string;
  /** Completes "It was not used, since …". */
  why: string;
  /** The cure, if going on without the option would give the wrong samples. */
  refusal?: (value: string | number, recording: Recording) => string | false;
}

const RULES: Record<FormatOption, Rule> = {
  channel: {
    column: 'channel',
    why: 'the samples are a single channel, not marked as H or V, which is used as it is',
  },
  variable: { column: 'variable', why: 'the file has no such variable to choose' },
  axes: { column: 'axes', why: 'the format fixes the order of its samples' },
  packing: { column: 'packing', why: 'only TsArchive files have a choice of packing' },
  cohere: { column: 'cohere', why: 'no burst phase is read from this kind of file' },
  samplesPerPulse: { column: 'samples_per_pulse', why: 'the file states its number of gates' },
  stepped: { column: 'stepped', why: 'the file gives no angles for each pulse' },
  alternating: {
    column: 'alternating',
    why: 'the pulses of this kind of file are not split into H and V',
    refusal: (value, { dwells }) =>
      value !== 'no' &&
      !dwells.some((dwell) => dwell.pulseStep === 2) &&
      'Save each polarisation on its own, or in a sheet give alternating only to the rows that need it.',
  },
};

/** A note for each option that was given and not honoured. `honoured` are those that the recording's format can honour. */
export function unheededNotes(
  options: ReadOptions,
  honoured: readonly FormatOption[],
  recording: Recording,
): string[] {
  const heeds = (option: FormatOption): boolean =>
    honoured.includes(option) && !recording.unheeded?.includes(option);
  return (Object.keys(RULES) as FormatOption[]).flatMap((option) => {
    const value = options[option];
    if (value === undefined || heeds(option)) return [];
    const { column, why, refusal } = RULES[option];
    const cure = refusal?.(value, recording);
    if (cure) throw new UsageError(`${column} ${value} cannot be honoured, since ${why}. ${cure}`);
    return [`${column} ${value} was not used, since ${why}.`];
  });
}
