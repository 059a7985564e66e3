import type { Dwell } from '../recording.js';
import { homeOf, type Grouping } from './dwells.js';
import { PulseLog } from './log.js';
import { stepOn, walk, type Decode, type PulseStream } from './stream.js';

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

/** A walk from an entry of a skimmed log, which goes only as far as it is asked to and decodes samples on its way. */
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
  reach(pulses: number): boolean {
    const { walked } = this;
    this.offset = walk(this.stream, walked, this.offset, pulses - walked.length);
    return walked.length >= pulses && !walked.damage.length;
  }

  /** Where an entry's record ends at the latest, going by those met so far; 0 if none has been. */
  private endOfEntry(entry: number): number {
    const { length, offset } = this.walked;
    if (entry < length - 1) return offset[entry + 1];
    const recordBytes = (this.offset - offset[0]) / length + this.stream.slackBytes;
    return length && this.offset + Math.ceil((entry + 1 - length) * recordBytes);
  }

  /** Returns false if the pulses are not there, or are not laid out as the dwell's first is. */
  read(request: Request): boolean {
    const { stream, walked, reading } = this;
    const { log, step } = reading.grouping;
    const { dwell, pulses, target } = request;
    const { start, lead } = homeOf(reading.grouping, dwell);
    const first = log.place[start] - log.place[this.from] + lead + step * request.firstPulse;
    const end = first + step * (pulses - 1) + 1;
    // First come the pulses that were met before, and then each is decoded as it goes by.
    stream.window.readAheadTo = this.endOfEntry(end - 1);
    for (let row = 0, entry = first; row < pulses; row++, entry += step) {
      while (walked.length <= entry && this.offset < stream.source.size)
        this.offset = stepOn(stream, walked, this.offset, end, true);
      if (walked.length <= entry || walked.gates[entry] < dwell.gates) return false;
      if (walked.geometry[entry] !== log.geometry[start]) return false;
      reading.decode(walked, entry, dwell.gates, target, 2 * dwell.gates * row);
    }
    return !walked.damage.length;
  }
}
