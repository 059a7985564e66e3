import type { ReadOptions, Recording } from '../recording.js';
import { findDwells, homeOf, type Grouping, type PulseFormat } from './dwells.js';
import { GLIMPSE_PULSES, seemsToAlternate, type Glimpse } from './glimpse.js';
import type { PulseLog } from './log.js';

/** Fills `target` with the first `gates` gates of entries first, first + step, … of the log. */
export type ReadPulses = (
  first: number,
  step: number,
  pulses: number,
  gates: number,
  target: Float32Array,
) => void;

/** The first pulses of the first whole dwell, if there is one. */
export function glimpseOf(grouping: Grouping, read: Recording['read']): Glimpse | undefined {
  const dwell = grouping.recording.dwells.find(({ lost }) => !lost);
  if (!dwell) return undefined;
  const pulses = Math.min(dwell.pulses, GLIMPSE_PULSES);
  const iq = new Float32Array(2 * pulses * dwell.gates);
  read(dwell, 0, pulses, iq);
  return { iq, pulses, gates: dwell.gates };
}

/** A note for a file whose samples show an alternation that nothing in it marks. */
export function alternationHints(
  grouping: Grouping,
  options: ReadOptions,
  glimpse: () => Glimpse | undefined,
): string[] {
  const seen = grouping.step === 1 && !options.alternating && glimpse();
  if (!seen || !seemsToAlternate(seen)) return [];
  return [
    'Its even and odd pulses differ as if H and V were sent in turn, which spoils the spectra. If they were, set --alternating even-h (or odd-h, if the pulses with an odd count are H).',
  ];
}

/** Reads dwells from a log that lists every pulse. */
export function readerOf(grouping: Grouping, readPulses: ReadPulses): Recording['read'] {
  return (dwell, firstPulse, pulses, target) => {
    const { start, lead } = homeOf(grouping, dwell);
    readPulses(start + lead + grouping.step * firstPulse, grouping.step, pulses, dwell.gates, target);
  };
}

/** A recording from a log that lists every pulse. */
export function groupPulses(
  log: PulseLog,
  reader: PulseFormat & { readPulses: ReadPulses },
  options: ReadOptions = {},
): Recording {
  const grouping = findDwells(log, reader, options);
  return { ...grouping.recording, read: readerOf(grouping, reader.readPulses) };
}
