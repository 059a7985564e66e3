import { ALTERNATION_NOTE } from '../pulses/polarisation.js';
import type { Dwell, Recording } from '../recording.js';

/** The even (`parity` 0) or the odd pulses of each dwell, counted from 0 at its first. */
export function everySecondPulse(recording: Recording, parity: 0 | 1): Recording {
  const originals = new Map<Dwell, Dwell>(
    recording.dwells.map((own) => [
      { ...own, pulses: Math.floor((own.pulses + 1 - parity) / 2), pulseStep: 2 },
      own,
    ]),
  );
  const original = (dwell: Dwell): Dwell => originals.get(dwell) ?? dwell;
  let both = new Float32Array(0);
  return {
    ...recording,
    dwells: [...originals.keys()],
    // Nothing says which polarisation the next file begins with, so no dwell runs on into it.
    ends: {},
    notes: [...recording.notes, `${ALTERNATION_NOTE} The ${parity ? 'odd' : 'even'} ones were taken.`],
    prepare: async (some) => recording.prepare?.(some.map(original)),
    read(dwell, firstPulse, pulses, target) {
      const width = 2 * dwell.gates;
      const spanned = 2 * pulses - 1;
      if (both.length < width * spanned) both = new Float32Array(width * spanned);
      recording.read(original(dwell), 2 * firstPulse + parity, spanned, both.subarray(0, width * spanned));
      for (let pulse = 0; pulse < pulses; pulse++)
        target.set(both.subarray(2 * pulse * width, (2 * pulse + 1) * width), pulse * width);
    },
  };
}
