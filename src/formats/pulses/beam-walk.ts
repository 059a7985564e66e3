import type { Dwell } from '../recording.js';
import { homeOf, type Grouping } from './dwells.js';
import { PulseLog } from './log.js';
import { walk, type Decode, type PulseStream } from './stream.js';

/** What a reader makes of a log. */
export interface Reading {
  grouping: Grouping;
  decode: Decode;
}

/** Some pulses of a dwell, and where they should go. */
export interface Request {
  dwell: Dwell;
  firstPulse: number;
  pulses: number;
  target: Float32Array;
}

/** Decodes pulses from a log that lists them all. `first` is the entry of the first that is wanted. */
export function readLogged(
  stream: PulseStream,
  { grouping, decode }: Reading,
  first: number,
  request: Request,
): void {
  const { dwell, pulses, target } = request;
  const { log, step } = grouping;
  stream.window.readAheadTo = log.offset[first + step * (pulses - 1)];
  for (let i = 0; i < pulses; i++) decode(log, first + step * i, dwell.gates, target, 2 * dwell.gates * i);
}

/** A walk from an entry of a surveyed log, which goes only as far as it is asked to and decodes samples on its way. */
export class BeamWalk {
  /** Every pulse met so far. */
  readonly walked: PulseLog;
  private offset: number;

  constructor(
    private readonly stream: PulseStream,
    private readonly reading: Reading,
    private readonly from: number,
    /** The pulses that it is expected to meet. */
    readonly pulses: number,
  ) {
    this.walked = new PulseLog(pulses);
    this.offset = reading.grouping.log.offset[from];
  }

  /** Walks on until it has met so many pulses. Returns false if it met damage or the end of the file instead. */
  reach(pulses: number, onPulse?: (entry: number) => void): boolean {
    const { walked } = this;
    this.offset = walk(this.stream, walked, this.offset, { pulses: pulses - walked.length, onPulse });
    return walked.length >= pulses && !walked.damage.length;
  }

  /** Returns false if the pulses are not there, or are not laid out as the dwell's first is. */
  read(request: Request): boolean {
    const { walked, reading } = this;
    const { log, step } = reading.grouping;
    const { dwell, pulses, target } = request;
    const { start, lead } = homeOf(reading.grouping, dwell);
    const first = log.place[start] - log.place[this.from] + lead + step * request.firstPulse;
    const end = first + step * (pulses - 1) + 1;
    const fits = (entry: number): boolean =>
      walked.gates[entry] >= dwell.gates && walked.geometry[entry] === log.geometry[start];

    let row = 0;
    const decodeUpTo = (entry: number): void => {
      for (let next = first + step * row; row < pulses && next <= entry && fits(next); next += step)
        reading.decode(walked, next, dwell.gates, target, 2 * dwell.gates * row++);
    };
    // First the pulses that were met before, and then each as it goes by.
    this.stream.window.readAheadTo = walked.offset[Math.min(end, walked.length) - 1] ?? 0;
    decodeUpTo(walked.length - 1);
    return this.reach(end, decodeUpTo) && row === pulses;
  }
}
