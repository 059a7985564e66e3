import { InputError } from '../../errors.js';
import { MIN_POINTS } from '../../spectrum/segments.js';
import { checkCount, LIMITS } from '../limits.js';
import type { Dwell, ReadContext, Recording } from '../recording.js';
import { homeOf, type Grouping } from './dwells.js';
import type { Glimpse } from './glimpse.js';
import { alternationHints, glimpseOf } from './group.js';
import { HORIZONTAL, PulseLog, same, type Run } from './log.js';
import { evenRuns, markGaps } from './runs.js';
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

/** A leap this long that lies in no dwell may hide a beam that a full walk would have found. */
const LONG_LEAP = 128;
/** The pulses on either side of a beam that can decide where it ends. */
const MARGIN_PULSES = 64;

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

/** Whether two headers say just the same, apart from what changes with every pulse. */
function isCopy(log: PulseLog, i: number, other: PulseLog, j: number, ignoredFlags: number): boolean {
  return (
    same(log.azimuthDeg[i], other.azimuthDeg[j]) &&
    same(log.elevationDeg[i], other.elevationDeg[j]) &&
    same(log.prtMs[i], other.prtMs[j]) &&
    log.gates[i] === other.gates[j] &&
    log.geometry[i] === other.geometry[j] &&
    log.sweepNumber[i] === other.sweepNumber[j] &&
    ((log.flags[i] ^ other.flags[j]) & ~ignoredFlags) === 0
  );
}

/** Whether a leap in this beam joins pulses that differ, as with a jittery encoder, so that those between are unknown. */
function wavers(log: PulseLog, { start, end }: Run): boolean {
  for (let i = start + 1; i < end; i++)
    if (log.stepTo(i) > 1 && !isCopy(log, i, log, i - 1, 0xff)) return true;
  return false;
}

/** Whether the pulses that the survey left out of a beam change nothing that was made of it. */
function isAsPresumed({ log, timing, polarisation }: Grouping, beam: Run, walked: PulseLog): boolean {
  if (walked.length !== log.pulsesIn(beam) || walked.damage.length || wavers(log, beam)) return false;
  markGaps(walked, timing);
  const origin = log.place[beam.start];
  const ignoredFlags = polarisation === 'alternates' ? HORIZONTAL : 0;
  for (let i = beam.start + 1; i < beam.end; i++) {
    if (walked.offset[log.place[i] - origin] !== log.offset[i]) return false;
    for (let place = log.place[i - 1] + 1; place < log.place[i]; place++)
      if (!isCopy(log, i, walked, place - origin, ignoredFlags)) return false;
  }
  const runsIn = (some: PulseLog, run: Run): string =>
    evenRuns(some, run, timing, polarisation)
      .runs.filter((even) => some.pulsesIn(even) >= MIN_POINTS)
      .map((even) => `${some.offset[even.start]} ${some.pulsesIn(even)}`)
      .join();
  return runsIn(log, beam) === runsIn(walked, walked.whole);
}

/** A skimmed log is used only if it gives plain results. Every refusal comes from a full walk. */
function isPlain({ log, recording, homes }: Grouping): boolean {
  const inBeam = new Uint8Array(log.length);
  for (const { beam } of homes.values()) inBeam.fill(1, beam.start + 1, beam.end);
  for (let i = 1; i < log.length; i++) if (log.stepTo(i) >= LONG_LEAP && !inBeam[i]) return false;
  return !recording.rotationDegPerS && recording.dwells.some((dwell) => !dwell.lost);
}

function recordingOf(stream: PulseStream, reading: Reading, thorough: ByteRange[]): Recording {
  const { grouping, decode } = reading;
  const { log, step } = grouping;
  const findings = stream.findings();
  const checked = new Map<Run, PulseLog>();
  let prepared: Run[] = [];
  const startAgain = (beams: readonly Run[]): SkimTooThin => {
    for (const { start, end } of beams) {
      const margin =
        (MARGIN_PULSES * (log.offset[end - 1] - log.offset[start])) / log.pulsesIn({ start, end });
      thorough.push([log.offset[start] - margin, log.offset[end - 1] + margin]);
    }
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

/** Opens a stream, skimming it if the caller allows and the file is regular enough. `open` may be called twice. */
export function readStream<S extends PulseStream>(
  open: () => S,
  { options }: ReadContext,
  interpret: (stream: S, log: PulseLog) => Reading,
): Recording {
  const finish = (stream: S, reading: Reading, thorough: ByteRange[]): Recording => {
    const { grouping, decode } = reading;
    grouping.recording.notes.push(
      ...alternationHints(grouping, options, () => glimpseStream(stream, grouping, decode)),
    );
    return recordingOf(stream, reading, thorough);
  };
  let stream = open();
  const { path, isScratch } = stream.source;
  // Starting again would mean unpacking a compressed file again, which costs far more than walking it.
  if (options.skim && !isScratch) {
    const thorough = options.skim.thorough.get(path) ?? [];
    options.skim.thorough.set(path, thorough);
    try {
      const log = survey(stream, thorough);
      const reading = log && interpret(stream, log);
      if (reading && (!log.isSkimmed(log.whole) || isPlain(reading.grouping))) {
        checkCount('pulses', log.pulsesIn(log.whole), LIMITS.pulses);
        return finish(stream, reading, thorough);
      }
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
    stream = open();
  }
  const log = new PulseLog();
  walk(stream, log, stream.start);
  return finish(stream, interpret(stream, log), []);
}
