import { checkCount, LIMITS } from '../limits.js';
import { groupPulses } from '../pulses/group.js';
import { PulseLog } from '../pulses/log.js';
import type { Dwell, ReadOptions, Recording } from '../recording.js';
import type { Stretch } from './cube.js';

/** A quantity that a file gives for a cube as a whole, for each beam or for each pulse. NaN where it is missing. */
export interface Label {
  byPulse: boolean;
  at(beam: number, pulse: number): number;
}

/** What a file says of its cube. */
export interface Labels {
  azimuthDeg?: Label;
  elevationDeg?: Label;
  prtMs?: Label;
  /** Since `epochMs`, which is absent if the clock does not say when it began. */
  timeMs?: Label;
  epochMs?: number;
  rangesM?: readonly number[];
}

/** The dwells of a cube. */
export interface Slices extends Pick<
  Recording,
  'dwells' | 'notes' | 'gaps' | 'rotationDegPerS' | 'mayBeStepped' | 'ends' | 'read'
> {
  /** The index in the cube of the beam that holds a dwell. */
  beamOf: (dwell: Dwell) => number;
}

export function variesByPulse({ azimuthDeg, elevationDeg, prtMs, timeMs }: Labels): boolean {
  return [azimuthDeg, elevationDeg, prtMs, timeMs].some((label) => label?.byPulse);
}

/** Every slice has notes of its own, which differ only in their counts. */
const MAX_NOTES = 6;

function logOf({ beam, pulses, gates }: Dwell, labels: Labels): PulseLog {
  const log = new PulseLog(checkCount('pulses', pulses, LIMITS.pulses));
  for (let pulse = 0; pulse < pulses; pulse++) {
    log.add({
      offset: pulse,
      counter: 0,
      timeMs: labels.timeMs?.byPulse ? (labels.epochMs ?? 0) + labels.timeMs.at(beam, pulse) : NaN,
      azimuthDeg: labels.azimuthDeg?.at(beam, pulse) ?? NaN,
      elevationDeg: labels.elevationDeg?.at(beam, pulse) ?? NaN,
      prtMs: labels.prtMs?.at(beam, pulse) ?? NaN,
      gates,
      flags: 0,
    });
  }
  return log;
}

/**
 * With a time or an angle for each pulse, a slice of the cube is a stream of pulses like any radar's, and is cut
 * into dwells by the same rules: at lost pulses, and where the pointing or the PRT changes.
 */
export function pulseDwells(
  slices: readonly Dwell[],
  labels: Labels,
  options: ReadOptions,
  read: (stretch: Stretch) => void,
): Slices {
  const origins = new Map<Dwell, { beam: number; stream: Recording }>();
  const streams: Recording[] = [];
  let beams = 0;
  const dwells = slices.flatMap((slice) => {
    if (slice.lost) return [{ ...slice, beam: beams++ }];
    const stream = groupPulses(
      logOf(slice, labels),
      {
        format: '',
        rangesM: () => labels.rangesM,
        readPulses: (firstPulse, _step, pulses, _gates, target) =>
          read({ beam: slice.beam, firstPulse, pulses, target }),
      },
      { ...options, alternating: undefined },
    );
    streams.push(stream);
    // A fragment at an end of the stream can be read too, though it is not among the dwells.
    for (const dwell of new Set([...stream.dwells, stream.ends?.first, stream.ends?.last])) {
      if (!dwell) continue;
      origins.set(dwell, { beam: slice.beam, stream });
      dwell.beam += beams;
      dwell.startMs ??= labels.timeMs?.byPulse ? undefined : slice.startMs;
    }
    beams = (stream.dwells.at(-1)?.beam ?? beams) + 1;
    return stream.dwells;
  });
  return {
    dwells,
    notes: [...new Set(streams.flatMap((stream) => stream.notes))].slice(0, MAX_NOTES),
    gaps: streams.reduce((sum, stream) => sum + (stream.gaps ?? 0), 0),
    rotationDegPerS: streams.find((stream) => stream.rotationDegPerS)?.rotationDegPerS,
    mayBeStepped: streams.find((stream) => stream.rotationDegPerS)?.mayBeStepped,
    ends: slices.length === 1 ? streams[0]?.ends : undefined,
    beamOf: (dwell) => origins.get(dwell)!.beam,
    read: (dwell, ...rest) => origins.get(dwell)!.stream.read(dwell, ...rest),
  };
}
