import { InputError } from '../../errors.js';
import { checkCount, LIMITS } from '../limits.js';
import type { ReadContext, Recording } from '../recording.js';
import { BeamWalk, readLogged, type Reading } from './beam-walk.js';
import { bytesAbout, doubtfulRuns, isAsPresumed, wavers } from './check.js';
import { homeOf, type Grouping } from './dwells.js';
import type { Glimpse } from './glimpse.js';
import { alternationHints, glimpseOf } from './group.js';
import { PulseLog, type Run } from './log.js';
import { SkimTooThin, type ByteRange, type Skim } from './skim.js';
import { walk, type Decode, type PulseStream } from './stream.js';
import { sparseLog } from './sparse-log.js';

// Makes a recording of a stream of pulses. If the stream was only skimmed, a beam's headers are checked as its
// samples are read, in one pass, against what the skim presumed.

export type { Reading };

/** Skimming is repeated once, if it leaves parts in doubt. */
const MAX_PASSES = 2;

/** The first pulses of the first whole dwell, decoded one way. */
export function glimpseStream(stream: PulseStream, grouping: Grouping, decode: Decode): Glimpse | undefined {
  return glimpseOf(grouping, (dwell, firstPulse, pulses, target) => {
    const walker = new BeamWalk(
      stream,
      { grouping, decode },
      homeOf(grouping, dwell).start,
      grouping.step * pulses + 1,
    );
    walker.read({ dwell, firstPulse, pulses, target });
  });
}

function wholeRecording(stream: PulseStream, reading: Reading): Recording {
  const { grouping } = reading;
  return {
    ...grouping.recording,
    read(dwell, firstPulse, pulses, target) {
      const { start, lead } = homeOf(grouping, dwell);
      readLogged(stream, reading, start + lead + grouping.step * firstPulse, {
        dwell,
        firstPulse,
        pulses,
        target,
      });
    },
  };
}

/** A beam's check ends when the last pulse of one of its dwells is read, or else when the recording is closed. */
function skimmedRecording(
  stream: PulseStream,
  reading: Reading,
  skim: Skim,
  thorough: ByteRange[],
): Recording {
  const { grouping } = reading;
  const { log } = grouping;
  const whole = wholeRecording(stream, reading);
  const findings = stream.findings();
  const walkers = new Map<Run, BeamWalk>();
  const unchecked = new Set<Run>();
  let prepared: Run[] = [];

  const startAgain = (beams: readonly Run[]): SkimTooThin => {
    thorough.push(...[...beams, ...prepared].map((beam) => bytesAbout(log, beam)));
    unchecked.clear();
    skim.tooThin = true;
    return new SkimTooThin(`${stream.source.path} must be read more closely.`);
  };
  const passesCheck = (beam: Run, walker: BeamWalk): boolean =>
    walker.reach(walker.pulses) &&
    stream.findings() === findings &&
    isAsPresumed(grouping, beam, walker.walked);

  return {
    ...whole,
    headersRead: log.length / log.pulsesIn(log.whole),
    prepare(dwells) {
      const beams = new Set(dwells.flatMap((dwell) => grouping.homes.get(dwell)?.beam ?? []));
      prepared = [...beams].filter((beam) => log.isSkimmed(beam));
      return prepared.some((beam) => wavers(log, beam)) ? Promise.reject(startAgain([])) : Promise.resolve();
    },
    read(dwell, firstPulse, pulses, target) {
      const { beam } = homeOf(grouping, dwell);
      if (!log.isSkimmed(beam)) return whole.read(dwell, firstPulse, pulses, target);
      let walker = walkers.get(beam);
      if (!walker) {
        // The headers of beams that have passed their check are let go, so that memory does not grow with the beams.
        for (const other of walkers.keys()) if (!unchecked.has(other)) walkers.delete(other);
        walkers.set(beam, (walker = new BeamWalk(stream, reading, beam.start, log.pulsesIn(beam))));
        unchecked.add(beam);
      }
      if (!walker.read({ dwell, firstPulse, pulses, target })) throw startAgain([beam]);
      if (firstPulse + pulses === dwell.pulses && unchecked.delete(beam) && !passesCheck(beam, walker))
        throw startAgain([beam]);
    },
    close() {
      try {
        const failed = [...walkers].filter(
          ([beam, walker]) => unchecked.has(beam) && !passesCheck(beam, walker),
        );
        if (failed.length) startAgain(failed.map(([beam]) => beam));
      } catch {
        // Closing must not fail. The next attempt will meet the same error, where it can be reported.
        startAgain([...unchecked]);
      }
    },
  };
}

type Interpret<S> = (stream: S, log: PulseLog) => Reading;

/** Undefined if the file must be walked whole. A refusal, for rotation or anything else, comes only from a full walk. */
function skimmedReading<S extends PulseStream>(
  stream: S,
  thorough: ByteRange[],
  interpret: Interpret<S>,
): Reading | undefined {
  try {
    for (let attempt = 0; attempt < MAX_PASSES; attempt++) {
      const log = sparseLog(stream, thorough);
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
  let reading = options.skim && !isScratch ? skimmedReading(stream, thorough, interpret) : undefined;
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
  const isSkimmed = grouping.log.isSkimmed(grouping.log.whole);
  return options.skim && isSkimmed
    ? skimmedRecording(stream, reading, options.skim, thorough)
    : wholeRecording(stream, reading);
}
