import { greatest, sum } from 'd3-array';
import { leastBeamPulses } from '../formats/pulses/pointing.js';
import type { Dwell, Recording } from '../formats/recording.js';
import { DEFAULT_POINTS, MIN_POINTS } from '../spectrum/segments.js';
import { groupBy, median } from '../statistics/descriptive.js';
import { count, list } from '../text.js';
import { endsOf, outlineOf, runsOf } from './outline.js';
import { isSeamless, numberOn } from './seams.js';

/** One file of a scan, open. */
export interface Part {
  file: string;
  recording: Recording;
}

/** A run of pulses within one file, as its reader knows it. */
interface Piece {
  recording: Recording;
  run: Dwell;
}

/** A dwell of the whole scan, and where its pulses are. */
interface Joined extends Dwell {
  pieces: Piece[];
}

/** Every part's runs, numbered as one scan. A run that goes on into the next file is made one. */
function joinRuns(parts: readonly Part[], prtMs: number | undefined): Joined[] {
  const ends = parts.map(({ recording }) => outlineOf(recording, prtMs).ends);
  const joined: Joined[] = [];
  let open: Joined | undefined;
  parts.forEach(({ recording }, i) => {
    const { first, last } = endsOf(recording);
    const carried = i > 0 && isSeamless(ends[i - 1], ends[i]) ? open : undefined;
    const own = runsOf(recording).map((run) => ({ ...run, pieces: [{ recording, run }] }));
    for (const dwell of numberOn(joined.at(-1), own)) {
      const [piece] = dwell.pieces;
      const whole = piece.run === first ? carried : undefined;
      if (whole) {
        whole.pieces.push(piece);
        whole.pulses += dwell.pulses;
        whole.prtMs ??= dwell.prtMs;
        whole.gates = Math.min(whole.gates, dwell.gates);
        whole.rangesM = (whole.rangesM ?? dwell.rangesM)?.slice(0, whole.gates);
      } else joined.push(dwell);
      if (piece.run === last) open = whole ?? dwell;
    }
  });
  return joined;
}

/** The rule of a single file: a beam gives its longest run, and any other that fills a whole periodogram. */
function keptDwells(runs: readonly Joined[]): Joined[] {
  const isListed = ({ pieces }: Joined): boolean =>
    pieces.some(({ recording, run }) => recording.dwells.includes(run));
  const usual = median(runs.filter((run) => isListed(run) && !run.lost).map((run) => run.pulses));
  const least = Math.max(MIN_POINTS, leastBeamPulses(usual));
  const long = runs.filter((run) => isListed(run) || (run.pieces.length > 1 && run.pulses >= least));
  return [...groupBy(long, (run) => run.beam).values()].flatMap((own, beam) => {
    const longest = greatest(own, (run) => run.pulses);
    return own
      .filter((run) => run === longest || run.pulses >= DEFAULT_POINTS)
      .map((run) => ({ ...run, beam }));
  });
}

function readPieces(dwell: Joined, firstPulse: number, pulses: number, target: Float32Array): void {
  const width = 2 * dwell.gates;
  let start = 0;
  for (const { recording, run } of dwell.pieces) {
    const from = Math.max(firstPulse, start);
    const length = Math.min(firstPulse + pulses, start + run.pulses) - from;
    if (length > 0) {
      const rows = target.subarray(width * (from - firstPulse), width * (from - firstPulse + length));
      // A piece with more gates than the dwell is read whole, and then cut.
      const own = run.gates === dwell.gates ? rows : new Float32Array(2 * run.gates * length);
      recording.read(run, from - start, length, own);
      for (let i = 0; own !== rows && i < length; i++)
        rows.set(own.subarray(2 * run.gates * i, 2 * run.gates * i + width), width * i);
    }
    start += run.pulses;
  }
}

/** A file's reader drops the fragments at its ends, and says so. That is untrue once they are part of a dwell. */
function notesOf(recording: Recording, dwells: readonly Joined[]): string[] {
  const rejoined = dwells
    .flatMap(({ pieces }) => pieces)
    .filter((piece) => piece.recording === recording && !recording.dwells.includes(piece.run));
  const untrue = `Dropped ${count(
    sum(rejoined, ({ run }) => run.pulses),
    'pulse',
  )} `;
  return recording.notes.filter((note) => !note.startsWith(untrue));
}

/** What only some parts say is given under their names. */
function gather(parts: readonly Part[], textsOf: (recording: Recording) => string[]): string[] {
  const said = parts.map(({ recording }) => textsOf(recording));
  return [...new Set(said.flat())].map((text) => {
    const files = parts.filter((_, i) => said[i].includes(text)).map(({ file }) => file);
    return files.length === parts.length ? text : `In ${list(files, 3)}: ${text}`;
  });
}

/** The files of one scan, in order of time, as one recording. `prtMs` is the user's. The caller closes the parts. */
export function joinParts(parts: readonly Part[], prtMs?: number): Recording {
  const recordings = parts.map(({ recording }) => recording);
  const dwells = keptDwells(joinRuns(parts, prtMs));
  const joined = new Map<Dwell, Joined>(dwells.map((dwell) => [dwell, dwell]));
  const own = (dwell: Dwell): Joined => {
    const found = joined.get(dwell);
    if (!found) throw new TypeError(`Beam ${dwell.beam} is not a dwell of this scan.`);
    return found;
  };
  const later = list(
    parts.slice(1).map(({ file }) => file),
    4,
  );
  return {
    format: recordings[0].format,
    dwells,
    dopplerSign: recordings[0].dopplerSign,
    wavelengthCm: recordings.find((each) => each.wavelengthCm)?.wavelengthCm,
    simulated: recordings.some((each) => each.simulated),
    readsWhole: recordings.some((each) => each.readsWhole),
    gaps: recordings.reduce((sum, each) => sum + (each.gaps ?? 0), 0),
    notes: [
      `Its scan continues in ${later}, so they are read as one recording with one centre.`,
      ...gather(parts, (recording) => notesOf(recording, dwells)),
    ],
    damage: gather(parts, (recording) => recording.damage),
    async prepare(used) {
      const pieces = used.flatMap((dwell) => own(dwell).pieces);
      for (const [recording, some] of groupBy(pieces, (piece) => piece.recording))
        await recording.prepare?.(some.map(({ run }) => run));
    },
    read: (dwell, ...rest) => readPieces(own(dwell), ...rest),
  };
}
