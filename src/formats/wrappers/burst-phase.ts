import { UsageError } from '../../errors.js';
import { isBurst, phaseJumps } from '../../signal/checks/misreading.js';
import { DEFAULT_POINTS } from '../../spectrum/segments.js';
import { rotate } from '../pulses/burst.js';
import type { Dwell, Recording } from '../recording.js';

/** A wide recording is looked at in pieces of about this size. */
const PIECE_BYTES = 1 << 24;

/** One gate's interleaved I/Q at the start of a dwell. */
function seriesOf(recording: Recording, dwell: Dwell, gate: number): Float32Array {
  const { gates } = dwell;
  const iq = new Float32Array(2 * Math.min(dwell.pulses, DEFAULT_POINTS));
  const step = Math.min(iq.length / 2, Math.ceil(PIECE_BYTES / 8 / gates));
  const piece = new Float32Array(2 * step * gates);
  for (let first = 0; first < iq.length / 2; first += step) {
    const pulses = Math.min(step, iq.length / 2 - first);
    recording.read(dwell, first, pulses, piece.subarray(0, 2 * pulses * gates));
    for (let pulse = 0, at = 2 * gate; pulse < pulses; pulse++, at += 2 * gates)
      iq.set(piece.subarray(at, at + 2), 2 * (first + pulse));
  }
  return iq;
}

/**
 * Turns each pulse back by the phase of its burst, and blanks the burst's gate so that it cannot count as clutter.
 * Unless a gate is named it is gate 0, and the result is undefined if that holds no burst of changing phase: an echo's
 * own motion would then be put into every gate.
 */
export function withoutBurstPhase(recording: Recording, named?: number): Recording | undefined {
  const gate = named ?? 0;
  const dwells = recording.dwells.filter(({ lost }) => !lost);
  if (!dwells.length) return undefined;
  const gates = dwells.reduce((least, dwell) => Math.min(least, dwell.gates), Infinity);
  if (gate >= gates)
    throw new UsageError(`It has no gate ${gate}: give a burst_gate from 0 to ${gates - 1}.`);
  const burst = seriesOf(recording, dwells[0], gate);
  if (named === undefined && !(isBurst(burst) && phaseJumps(burst))) return undefined;
  if (!isBurst(burst))
    throw new UsageError(
      `Gate ${gate} holds no burst, since its amplitude is not steady. Give another burst_gate, counted from 0, or run without it and cohere to be told which gate may hold one.`,
    );
  return {
    ...recording,
    notes: [
      ...recording.notes,
      `The phase of the burst in gate ${gate} was removed from the samples, and with it any phase noise that the burst shares with the echoes. That gate was blanked.`,
    ],
    read(dwell, firstPulse, pulses, target) {
      recording.read(dwell, firstPulse, pulses, target);
      for (let pulse = 0, width = 2 * dwell.gates; pulse < pulses; pulse++) {
        const row = target.subarray(pulse * width, (pulse + 1) * width);
        const [i, q] = [row[2 * gate], row[2 * gate + 1]];
        // With no burst the pulse's phase is unknown, so it is lost.
        if ((i || q) && Number.isFinite(i + q)) rotate(row, -Math.atan2(q, i));
        else row.fill(0);
        row.fill(0, 2 * gate, 2 * gate + 2);
      }
    },
  };
}
