import { coherence, GLIMPSE_PULSES, type Glimpse } from './glimpse.js';

// A magnetron starts each pulse at a random phase, which is recorded as that of its burst and must be removed.

/** Multiplies each I/Q pair by e^(j·radians). */
export function rotate(row: Float32Array, radians: number): void {
  const [cos, sin] = [Math.cos(radians), Math.sin(radians)];
  for (let at = 0; at < row.length; at += 2) {
    const i = row[at];
    row[at] = i * cos - row[at + 1] * sin;
    row[at + 1] = i * sin + row[at + 1] * cos;
  }
}

/**
 * Whether to remove the burst phase: as the header says, unless the echo is plainly coherent only the other way.
 * `glimpse` reads the same pulses with the phase removed or left.
 */
export function needsCohering(
  headerSays: boolean,
  glimpse: (cohered: boolean) => Glimpse | undefined,
): boolean {
  const coherenceIf = (cohered: boolean): number => {
    const seen = glimpse(cohered);
    return seen && seen.pulses >= GLIMPSE_PULSES / 2 ? coherence(seen) || 0 : 0;
  };
  const asSaid = coherenceIf(headerSays);
  return asSaid < 0.4 && coherenceIf(!headerSays) > Math.max(0.6, asSaid + 0.4) ? !headerSays : headerSays;
}

export const COHERED_NOTE = 'The burst phase was removed from the samples.';

export function coheringNotes(headerSays: boolean, cohered: boolean): string[] {
  if (headerSays === cohered) return cohered ? [COHERED_NOTE] : [];
  return [
    cohered
      ? `${COHERED_NOTE} Its header does not ask for that, but the echo is coherent only so. See --cohere.`
      : 'Its header suggests a random transmit phase, but the echo is already coherent, so the burst phase was not removed. See --cohere.',
  ];
}
