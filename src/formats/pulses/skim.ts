// Most of a sector is never used, so a reader may skim it: find the beams from a few pulses' headers, and check the
// rest of a beam's headers only when it is read. If that check finds a surprise, the work starts again.

/** From the first byte up to the second. */
export type ByteRange = readonly [number, number];

/** Passing this to a reader allows it to skim. It carries what earlier attempts have learned. */
export interface Skim {
  /** By file, the parts in which every header must be read on opening. */
  readonly thorough: Map<string, ByteRange[]>;
  /** Set when the current attempt is found to have missed something, which may be only as a recording is closed. */
  tooThin?: boolean;
}

/** Thrown by a skimmed recording's `prepare` or `read` when its dwells may not be as listed. Let it reach `skimming`. */
export class SkimTooThin extends Error {
  override name = 'SkimTooThin';
}

const MAX_SKIMS = 3;

/**
 * Runs `work`, which opens recordings with the given `skim` among their options, uses them and closes them. It is run
 * again if skimming missed something, and at last with no `skim`, so that every header is read.
 */
export async function skimming<T>(work: (skim: Skim | undefined) => Promise<T>): Promise<T> {
  const skim: Skim = { thorough: new Map() };
  for (let attempt = 0; attempt < MAX_SKIMS; attempt++) {
    try {
      skim.tooThin = false;
      const result = await work(skim);
      if (!skim.tooThin) return result;
    } catch (error) {
      if (!(error instanceof SkimTooThin)) throw error;
    }
  }
  return work(undefined);
}
