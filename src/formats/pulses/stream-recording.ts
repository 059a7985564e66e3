import { InputError } from '../../errors.js';
import { checkCount, LIMITS } from '../limits.js';
import type { Dwell, ReadContext, Recording } from '../recording.js';
import { bytesAbout, doubtfulRuns, isAsPresumed, wavers } from './check.js';
import { homeOf, type Grouping } from './dwells.js';
import type { Glimpse } from './glimpse.js';
import { alternationHints, glimpseOf } from './group.js';
import { PulseLog, type Run } from './log.js';
import { SkimTooThin, type ByteRange } from './skim.js';
import { walk, type Decode, type PulseStream, type WalkOptions } from './stream.js';
import { survey } from './survey.js';

// Makes a recording of a stream of pulses. If the stream was only surveyed, a beam's headers are checked as its
// samples are read, in one pass, against what the survey presumed.

/** What a reader makes of a log. */
export interface Reading {
  grouping: Grouping;
  decode: Decode;
}

/** Some pulses of a dwell, and where they should go. */
interface Request {
  dwell: Dwell;
  firstPulse: number;
  pulses: number;
  target: Float32Array;
}

/** A survey is repeated once, if it leaves parts in doubt. */
const MAX_SURVEYS = 2;

/** Walks from an entry of the log into a new log, and decodes the wanted pulses as they go by. */
function walkAndRead(
  stream: PulseStream,
  { grouping, decode }: Reading,
  from: number,
  extent: WalkOptions,
  request: Request,
): PulseLog {
  const { log, step } = grouping;
  const { dwell, pulses, target } = request;
  const { start, lead } = homeOf(grouping, dwell);
  const first = log.place[start] - log.place[from] + lead + step * request.firstPulse;
  const walked = new PulseLog(extent.pulses);
  const onPulse = (entry: number): void => {
    const row = (entry - first) / step;
    const fits = walked.gates[entry] >= dwell.gates && walked.geometry[entry] === log.geometry[start];
    if (fits && row >= 0 && row < pulses && Number.isInteger(row))
      decode(walked, entry, dwell.gates, target, 2 * dwell.gates * row);
  };
  walk(stream, walked, log.offset[from], { ...extent, onPulse });
  return walked;
}

/** The first pulses of the first whole dwell, decoded one way. */
export function glimpseStream(stream: PulseStream, grouping: Grouping, decode: Decode): Glimpse | undefined {
  return glimpseOf(grouping, (dwell, firstPulse, pulses, target) => {
    const { start, lead } = homeOf(grouping, dwell);
    const extent = { pulses: lead + grouping.step * (firstPulse + pulses - 1) + 1 };
    walkAndRead(stream, { grouping, decode }, start, extent, { dwell, firstPulse, pulses, target });
  });
}

function recordingOf(stream: PulseStream, reading: Reading, thorough: ByteRange[]): Recording {
  const { grouping, decode } = reading;
  const { log, step } = grouping;
  const findings = stream.findings();
  const checked = new Map<Run, PulseLog>();
  let prepared: Run[] = [];
  const startAgain = (beams: readonly Run[]): SkimTooThin => {
    thorough.push(...beams.map((beam) => bytesAbout(log, beam)));
    return new SkimTooThin(`${stream.source.path} must be read more closely.`);
  };
  const readLogged = (from: PulseLog, first: number, { dwell, pulses, target }: Request): void => {
    // The last record's length is not logged, and it is fetched on its own.
    stream.window.readAheadTo = from.offset[first + step * (pulses - 1)];
    for (let i = 0; i < pulses; i++) decode(from, first + step * i, dwell.gates, target, 2 * dwell.gates * i);
  };

  return {
    ...grouping.recording,
    headersRead: log.isSkimmed(log.whole) ? log.length / log.pulsesIn(log.whole) : undefined,
    prepare(dwells) {
      const beams = new Set(dwells.flatMap((dwell) => grouping.homes.get(dwell)?.beam ?? []));
      prepared = [...beams].filter((beam) => log.isSkimmed(beam));
      return prepared.some((beam) => wavers(log, beam))
        ? Promise.reject(startAgain(prepared))
        : Promise.resolve();
    },
    read(dwell, firstPulse, pulses, target) {
      const { beam, start, lead } = homeOf(grouping, dwell);
      const request = { dwell, firstPulse, pulses, target };
      const skipped = lead + step * firstPulse;
      if (!log.isSkimmed(beam)) return readLogged(log, start + skipped, request);
      const known = checked.get(beam);
      if (known) return readLogged(known, log.place[start] - log.place[beam.start] + skipped, request);
      const extent = { to: log.offset[beam.end - 1] + 1, pulses: log.pulsesIn(beam) };
      const walked = walkAndRead(stream, reading, beam.start, extent, request);
      if (stream.findings() !== findings || !isAsPresumed(grouping, beam, walked))
        throw startAgain([beam, ...prepared]);
      checked.set(beam, walked);
    },
  };
}

type Interpret<S> = (stream: S, log: PulseLog) => Reading;

/** Undefined if the file must be walked whole. A refusal, for rotation or anything else, comes only from a full walk. */
function surveyed<S extends PulseStream>(
  stream: S,
  thorough: ByteRange[],
  interpret: Interpret<S>,
): Reading | undefined {
  try {
    for (let attempt = 0; attempt < MAX_SURVEYS; attempt++) {
      const log = survey(stream, thorough);
      if (!log) break;
      checkCount('pulses', log.pulsesIn(log.whole), LIMITS.pulses);
      const reading = interpret(stream, log);
      if (!log.isSkimmed(log.whole)) return reading;
      const { rotationDegPerS, dwells } = reading.grouping.recording;
      if (rotationDegPerS || dwells.every((dwell) => dwell.lost)) break;
      const doubts = doubtfulRuns(reading.grouping);
      if (!doubts.length) return reading;
      thorough.push(...doubts.map((run) => bytesAbout(log, run)));
    }
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  return undefined;
}

/** Opens a stream, skimming it if the caller allows and the file is regular enough. */
export function readStream<S extends PulseStream>(
  open: () => S,
  { options }: ReadContext,
  interpret: Interpret<S>,
): Recording {
  let stream = open();
  const { path, isScratch } = stream.source;
  const thorough = options.skim?.thorough.get(path) ?? [];
  options.skim?.thorough.set(path, thorough);
  // Starting again would mean unpacking a compressed file again, which costs far more than walking it.
  let reading = options.skim && !isScratch ? surveyed(stream, thorough, interpret) : undefined;
  if (!reading) {
    stream = open();
    const log = new PulseLog();
    walk(stream, log, stream.start);
    reading = interpret(stream, log);
  }
  const { grouping, decode } = reading;
  grouping.recording.notes.push(
    ...alternationHints(grouping, options, () => glimpseStream(stream, grouping, decode)),
  );
  return recordingOf(stream, reading, thorough);
}
