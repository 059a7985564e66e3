import { sum } from 'd3-array';
import { InputError } from '../../src/errors.js';
import { LIMITS } from '../../src/formats/limits.js';
import type { Dwell, Recording } from '../../src/formats/recording.js';
import { memo } from '../../src/memo.js';
import type { PointedDwell } from '../../src/sector.js';
import { checkRecording } from '../../src/signal/check-recording.js';
import type { RadarHealth } from '../../src/signal/health.js';
import { measureBeam, type CheckedBeam, type DwellSource } from '../../src/signal/measure-beam.js';
import { SIGNAL } from '../../src/signal/thresholds.js';
import type { BeamSpectra } from '../../src/spectrum/beam.js';
import { ReferenceEngine, type EngineName, type SpectrumEngine } from '../../src/spectrum/engine.js';
import { describeSegments, MIN_POINTS, planSegments } from '../../src/spectrum/segments.js';
import { SimdEngine } from '../../src/spectrum/simd/engine.js';
import type { FitSettings } from '../campaign/settings.js';
import type { Ingested } from './ingest.js';
import { Stopwatch } from './stopwatch.js';

// Stage 2: from samples to checked spectra, with one periodogram's length of one beam in memory at a time.

export type { RadarHealth };

type Piece = Omit<CheckedBeam, 'plan'> & { description: string };

/** One dwell's spectra, or why it has none. It is plain data, so it can pass between threads. */
export type MeasuredDwell = { seconds: Record<string, number> } & (
  (Piece & { laterPieces: Piece[] }) | { failure: string }
);

export interface RecordingSpectra {
  /** `index` is the dwell's place in the recording's dwells. A cut dwell's later pieces are numbered after them all. */
  dwells: { dwell: PointedDwell; index: number; beam: BeamSpectra; description: string }[];
  health: RadarHealth;
  /** The recording's own damage, and a line for each beam that could not be read. */
  damage: string[];
  seconds: Record<string, number>;
}

/** A thread measures one dwell at a time, so one engine's memory serves them all. */
const engineOf = memo((name: EngineName): SpectrumEngine =>
  name === 'simd' ? new SimdEngine() : new ReferenceEngine(),
);

/** The report shows up to this many kinds of rejected gate, and a recording's beams share the work of keeping them. */
const REJECTED_KINDS = 3;

type Source = Recording & Partial<Pick<Ingested, 'mayAlternate'>> & { used?: readonly Dwell[] };

function sourceOf(recording: Source, dwell: Dwell, maxPoints: number, reading: { ms: number }): DwellSource {
  const { gates, pulses, prtMs = NaN, pulseStep = 1 } = dwell;
  if (pulses < MIN_POINTS && gates >= MIN_POINTS)
    throw new InputError(
      `A spectrum needs at least ${MIN_POINTS} pulses, and this dwell has ${pulses}. If its ${gates} gates are really its pulses, name the array's axes, as in --axes gate,pulse.`,
    );
  const { points } = planSegments(pulses, maxPoints);
  if (8 * points * gates > LIMITS.segmentBytes) {
    throw new InputError(
      `${points} pulses of ${gates} gates need more than the ${LIMITS.segmentBytes} bytes allowed for one beam. Use fewer --points.`,
    );
  }
  return {
    gates,
    pulses,
    stepS: (prtMs * pulseStep) / 1000,
    mayAlternate: recording.mayAlternate ?? true,
    readsWhole: recording.readsWhole,
    read(firstPulse, wanted, target) {
      const startedMs = performance.now();
      recording.read(dwell, firstPulse, wanted, target);
      reading.ms += performance.now() - startedMs;
    },
  };
}

/**
 * Intervals come from the scatter among gates. A recording with too few has its long dwells cut into pieces of one
 * periodogram, which stand in for them. The last piece takes the pulses that are left over.
 */
function piecesOf(source: DwellSource, used: readonly Dwell[], points: number): DwellSource[] {
  const pieces = Math.floor(source.pulses / points);
  if (pieces < SIGNAL.leastPieces || sum(used, ({ gates }) => gates) >= SIGNAL.leastGatesUncut)
    return [source];
  return Array.from({ length: pieces }, (_, piece) => ({
    ...source,
    pulses: piece < pieces - 1 ? points : source.pulses - piece * points,
    read: (firstPulse, ...rest) => source.read(piece * points + firstPulse, ...rest),
  }));
}

/** Measures one dwell, whatever the others hold. `keepGate`'s whole periodogram is kept, and then the dwell is not cut. */
export function measureDwell(
  recording: Source,
  dwell: Dwell,
  settings: FitSettings,
  keepGate?: number,
): MeasuredDwell {
  const [startedMs, reading] = [performance.now(), { ms: 0 }];
  const seconds = (): Record<string, number> => ({
    ingest: reading.ms / 1000,
    periodogram: (performance.now() - startedMs - reading.ms) / 1000,
  });
  try {
    const used = recording.used ?? recording.dwells;
    const source = sourceOf(recording, dwell, settings.points, reading);
    const sources = keepGate === undefined ? piecesOf(source, used, settings.points) : [source];
    const options = {
      engine: engineOf(settings.engine),
      maxPoints: settings.points,
      repair: settings.repair !== 'no',
      keeping: {
        beam: dwell.beam,
        gate: keepGate,
        rejectedKinds: Math.ceil(REJECTED_KINDS / used.length),
        singleBins: settings.method === 'paper',
      },
    };
    const [first, ...laterPieces] = sources.map((piece): Piece => {
      const { plan, ...checked } = measureBeam(piece, options);
      const description =
        sources.length > 1
          ? `${dwell.pulses} pulses: ${sources.length} pieces in turn, each fitted as a dwell of its own`
          : describeSegments(dwell.pulses, plan);
      return { ...checked, description };
    });
    return { ...first, laterPieces, seconds: seconds() };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { failure: error.message, seconds: seconds() };
  }
}

/** `measured[i]` is of `recording.used[i]`. Throws an InputError if no beam could be read. */
export function combineDwells(
  recording: Ingested,
  measured: MeasuredDwell[],
  settings: FitSettings,
): RecordingSpectra {
  const watch = new Stopwatch();
  const dwells: RecordingSpectra['dwells'] = [];
  const damage = [...recording.damage];
  const pieces: Piece[] = [];
  let nextIndex = recording.dwells.length;
  measured.forEach((own, i) => {
    const dwell = recording.used[i];
    watch.add(own.seconds);
    if ('failure' in own) damage.push(`Beam ${dwell.beam} was left out. ${own.failure}`);
    else
      for (const piece of [own, ...own.laterPieces]) {
        const index = piece === own ? recording.dwells.indexOf(dwell) : nextIndex++;
        dwells.push({ dwell, index, beam: piece.beam, description: piece.description });
        pieces.push(piece);
      }
  });
  if (!dwells.length) throw new InputError(measured.find((own) => 'failure' in own)?.failure);
  const health = checkRecording(pieces, settings.repair !== 'no');
  watch.lap('periodogram');
  return { dwells, health, damage, seconds: watch.seconds };
}

/** The spectra of a recording's centre. `keep` names a gate whose whole periodogram is wanted. */
export function recordingSpectra(
  recording: Ingested,
  settings: FitSettings,
  keep?: { dwell: Dwell; gate: number },
): RecordingSpectra {
  const measured = recording.used.map((dwell) =>
    measureDwell(recording, dwell, settings, dwell === keep?.dwell ? keep.gate : undefined),
  );
  return combineDwells(recording, measured, settings);
}
