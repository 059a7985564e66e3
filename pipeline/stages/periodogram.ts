import { InputError } from '../../src/errors.js';
import { LIMITS } from '../../src/formats/limits.js';
import type { Dwell, Recording } from '../../src/formats/recording.js';
import { memo } from '../../src/memo.js';
import type { PointedDwell } from '../../src/sector.js';
import { checkRecording } from '../../src/signal/check-recording.js';
import type { RadarHealth } from '../../src/signal/health.js';
import { measureBeam, type CheckedBeam, type DwellSource } from '../../src/signal/measure-beam.js';
import type { BeamSpectra } from '../../src/spectrum/beam.js';
import { ReferenceEngine, type EngineName, type SpectrumEngine } from '../../src/spectrum/engine.js';
import { describeSegments, planSegments } from '../../src/spectrum/segments.js';
import { SimdEngine } from '../../src/spectrum/simd/engine.js';
import type { FitSettings } from '../campaign/settings.js';
import type { Ingested } from './ingest.js';
import { Stopwatch } from './stopwatch.js';

// Stage 2: from samples to checked spectra, with one periodogram's length of one beam in memory at a time.

export type { RadarHealth };

/** One dwell's spectra, or why it has none. It is plain data, so it can pass between threads. */
export type MeasuredDwell = { seconds: Record<string, number> } & (
  (Omit<CheckedBeam, 'plan'> & { description: string }) | { failure: string }
);

export interface RecordingSpectra {
  /** `index` is the dwell's place in the recording's dwells. */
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

function sourceOf(
  recording: Recording,
  dwell: Dwell,
  maxPoints: number,
  reading: { ms: number },
): DwellSource {
  const { gates, pulses, prtMs = NaN, pulseStep = 1 } = dwell;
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
    readsWhole: recording.readsWhole,
    read(firstPulse, wanted, target) {
      const startedMs = performance.now();
      recording.read(dwell, firstPulse, wanted, target);
      reading.ms += performance.now() - startedMs;
    },
  };
}

/** Measures one dwell, whatever the others hold. `keepGate`'s whole periodogram is kept. */
export function measureDwell(
  recording: Recording & { used?: readonly Dwell[] },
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
    const { plan, ...checked } = measureBeam(sourceOf(recording, dwell, settings.points, reading), {
      engine: engineOf(settings.engine),
      maxPoints: settings.points,
      repair: settings.repair !== 'no',
      keeping: {
        beam: dwell.beam,
        gate: keepGate,
        rejectedKinds: Math.ceil(REJECTED_KINDS / (recording.used ?? recording.dwells).length),
        singleBins: settings.method === 'paper',
      },
    });
    return { ...checked, description: describeSegments(dwell.pulses, plan), seconds: seconds() };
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
  measured.forEach((own, i) => {
    const dwell = recording.used[i];
    watch.add(own.seconds);
    if ('failure' in own) damage.push(`Beam ${dwell.beam} was left out. ${own.failure}`);
    else
      dwells.push({
        dwell,
        index: recording.dwells.indexOf(dwell),
        beam: own.beam,
        description: own.description,
      });
  });
  if (!dwells.length) throw new InputError(measured.find((own) => 'failure' in own)?.failure);
  const health = checkRecording(
    measured.filter((own) => 'beam' in own),
    settings.repair !== 'no',
  );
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
