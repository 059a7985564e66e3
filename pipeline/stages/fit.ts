import { firstNumbers } from '../../src/arrays.js';
import { fromDb, toDb } from '../../src/decibels.js';
import { InputError, UsageError } from '../../src/errors.js';
import { emptyTable, setFits, type GateTable } from '../../src/gates/table.js';
import { fitGates, isWorthFitting } from '../../src/fitting/gate.js';
import { measureNoise, type NoiseSource, type ReceiverNoise } from '../../src/gates/noise.js';
import type { ParabolaFit } from '../../src/fitting/paper.js';
import { lacksUsableGates, markDoubtfulFloors } from '../../src/gates/selection.js';
import { nyquistMps } from '../../src/model/dc.js';
import type { PointedDwell } from '../../src/sector.js';
import { spectrumAt } from '../../src/spectrum/bands.js';
import { describeSegments, type SegmentPlan } from '../../src/spectrum/segments.js';
import { groupBy } from '../../src/statistics/descriptive.js';
import { short } from '../../src/text.js';
import type { FitSettings } from '../campaign/settings.js';
import type { RecordingOptions } from '../campaign/campaign.js';
import { required, type Ingested } from './ingest.js';
import { BeamSpectra, echoSpectrum, type BeamGates } from './periodogram.js';
import { exampleRows, sampleSpectra, type Example, type SampledSpectra } from './kept-spectra.js';
import { Stopwatch } from './stopwatch.js';

// Stage 3: fits every gate of one recording. The receiver noise comes from all its beams, so their banded spectra
// are gathered first.

export interface RecordingSummary {
  format: string;
  beams: number[];
  prtMs: number;
  wavelengthCm: number;
  dopplerSign: number;
  /** How the dwells became periodograms. */
  periodograms: string[];
  noiseDb?: number;
  noiseSource: NoiseSource;
  simulated: boolean;
  notes: string[];
  damage: string[];
}

export interface RecordingFits {
  summary: RecordingSummary;
  table: GateTable;
  spectra?: SampledSpectra;
  examples: Example[];
  seconds: Record<string, number>;
}

/** Each gate holds about 2 kB until its recording is done. */
const MAX_GATES = 2_000_000;

function gatesInWindow(
  { gates, rangesM }: PointedDwell,
  { rangeMinKm, rangeMaxKm }: RecordingOptions,
): Int32Array {
  const all = firstNumbers(gates);
  if (rangeMinKm === undefined && rangeMaxKm === undefined) return all;
  if (!rangesM)
    throw new UsageError(
      'It does not hold its ranges, which a range window needs: give gate_spacing_m and first_gate_m.',
    );
  // A millimetre of slack keeps a gate that lies on a limit from being lost to rounding.
  const inside = all.filter((gate) => {
    const rangeKm = (rangesM[gate] + 0.001) / 1000;
    return rangeKm >= (rangeMinKm ?? -Infinity) && rangeKm < (rangeMaxKm ?? Infinity);
  });
  if (inside.length) return inside;
  throw new UsageError(
    `No gate lies in the range window: they run from ${short(rangesM[0] / 1000)} to ${short(rangesM[gates - 1] / 1000)} km.`,
  );
}

/** The paper's method needs single bins, so it runs while the beam's samples are at hand. */
async function fitParabolas(
  beams: BeamSpectra,
  dwell: PointedDwell,
  gates: BeamGates,
  window: Int32Array,
  settings: FitSettings,
): Promise<Map<number, ParabolaFit | undefined>> {
  const { binsAboveKnee, fitParabola } = await import('../../src/fitting/paper.js');
  const chosen = [...window].flatMap((gate) => {
    const spectrum = echoSpectrum(gates, gate);
    return spectrum && isWorthFitting(spectrum, settings)
      ? [{ gate, count: binsAboveKnee(spectrum, settings.q0Db) }]
      : [];
  });
  const bins = beams.singleBins(
    dwell,
    chosen.map(({ gate }) => gate),
  );
  return new Map(chosen.map(({ gate, count }, i) => [gate, fitParabola(spectrumAt(bins, i), count)]));
}

/** One dwell's spectra, waiting for the receiver noise. */
interface Transformed {
  dwell: PointedDwell;
  /** Its place in the recording's dwells. */
  index: number;
  plan: SegmentPlan;
  prtMs: number;
  nyquistMps: number;
  gates: BeamGates;
  /** The gates that get a row. */
  window: Int32Array;
  parabolas?: Map<number, ParabolaFit | undefined>;
}

/** A beam that cannot be read is added to `damage`, and the rest go on. */
async function transformDwells(
  recording: Ingested,
  beams: BeamSpectra,
  options: RecordingOptions,
  settings: FitSettings,
  damage: string[],
): Promise<Transformed[]> {
  const wavelengthCm = required('wavelengthCm', recording.wavelengthCm);
  const dwells: Transformed[] = [];
  let failure: unknown;
  for (const dwell of recording.used) {
    const prtMs = required('prtMs', dwell.prtMs);
    const window = gatesInWindow(dwell, options);
    const nyquist = nyquistMps(prtMs * (dwell.pulseStep ?? 1), wavelengthCm);
    try {
      const gates = beams.gates(dwell);
      const parabolas =
        settings.method === 'paper' ? await fitParabolas(beams, dwell, gates, window, settings) : undefined;
      dwells.push({
        dwell,
        index: recording.dwells.indexOf(dwell),
        plan: beams.plan(dwell),
        prtMs,
        nyquistMps: nyquist,
        gates,
        window,
        parabolas,
      });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      failure ??= error;
      damage.push(`Beam ${dwell.beam} was left out. ${error.message}`);
    }
  }
  if (!dwells.length) throw failure;
  return dwells;
}

function placeGates(
  table: GateTable,
  firstRow: number,
  { dwell, index, plan, nyquistMps, window }: Transformed,
): void {
  const endRow = firstRow + window.length;
  table.dwell.fill(index, firstRow, endRow);
  table.beam.fill(dwell.beam, firstRow, endRow);
  table.azimuthDeg.fill(dwell.azimuthDeg, firstRow, endRow);
  table.points.fill(plan.points, firstRow, endRow);
  table.nyquistMps.fill(nyquistMps, firstRow, endRow);
  table.gate.set(window, firstRow);
  const { rangesM } = dwell;
  if (!rangesM) table.rangeKm.fill(NaN, firstRow, endRow);
  else for (let i = 0; i < window.length; i++) table.rangeKm[firstRow + i] = rangesM[window[i]] / 1000;
}

function examplesOf(rows: number[], table: GateTable, recording: Ingested, beams: BeamSpectra): Example[] {
  // The last dwell is still in memory.
  const lastFirst = [...groupBy(rows, (row) => table.dwell[row])].sort(([x], [y]) => y - x);
  return lastFirst.flatMap(([index, own]) => {
    const dwell = recording.dwells[index];
    const powers = beams.whole(
      dwell,
      own.map((row) => table.gate[row]),
    );
    return own.map((row, i) => ({ row, power: powers[i], averages: beams.plan(dwell).averages }));
  });
}

/**
 * Fits the gates of a recording's centre. `pickExamples` names the rows whose whole periodograms are kept.
 * The arrays of what it returns last until the next call.
 */
export async function fitRecording(
  recording: Ingested,
  options: RecordingOptions,
  settings: FitSettings,
  pickExamples: (table: GateTable) => number[] = exampleRows,
): Promise<RecordingFits> {
  const watch = new Stopwatch();
  const total = recording.used.reduce((sum, dwell) => sum + dwell.gates, 0);
  if (total > MAX_GATES)
    throw new InputError(
      `Its centre has ${total} gates, and ${MAX_GATES} are allowed. Use a narrower --centre-deg, or one --sweep.`,
    );
  const beams = new BeamSpectra(recording, settings.engine, settings.points);
  const damage = [...recording.damage];
  const dwells = await transformDwells(recording, beams, options, settings, damage);
  watch.add({ ingest: beams.readSeconds, periodogram: -beams.readSeconds });
  watch.lap('periodogram');

  const noise: ReceiverNoise =
    options.noiseDb === undefined
      ? measureNoise(dwells.map(({ gates }) => gates))
      : { power: fromDb(options.noiseDb), source: 'given' };
  const knownNoise = noise.source === 'unknown' ? 0 : noise.power;
  const table = emptyTable(
    dwells.reduce((sum, { window }) => sum + window.length, 0),
    beams.arena,
  );
  const fitAll = (freeKnee: boolean): void => {
    let firstRow = 0;
    for (const transformed of dwells) {
      const { gates, window, nyquistMps, parabolas } = transformed;
      placeGates(table, firstRow, transformed);
      setFits(
        table,
        firstRow,
        fitGates({ gates, window, nyquistMps, parabolas, noise: knownNoise, freeKnee }, settings),
      );
      firstRow += window.length;
    }
  };
  fitAll(false);
  // With very low phase noise the noise-limited gates may have to stand in, so they then get a slower, better fit.
  if (knownNoise && lacksUsableGates(table)) fitAll(true);
  if (noise.source === 'unknown') markDoubtfulFloors(table, noise, settings.minFloorDb);
  const byIndex = new Map(dwells.map(({ index, gates }) => [index, gates]));
  const spectra = sampleSpectra(table, (row) => {
    const gates = byIndex.get(table.dwell[row]);
    return gates && echoSpectrum(gates, table.gate[row]);
  });
  const examples = examplesOf(pickExamples(table), table, recording, beams);
  watch.lap('fit');

  const summary = {
    format: recording.format,
    beams: [...new Set(dwells.map(({ dwell }) => dwell.beam))],
    prtMs: dwells[0].prtMs,
    wavelengthCm: required('wavelengthCm', recording.wavelengthCm),
    dopplerSign: recording.dopplerSign ?? -1,
    periodograms: [...new Set(dwells.map(({ dwell, plan }) => describeSegments(dwell.pulses, plan)))],
    noiseDb: knownNoise ? toDb(knownNoise) : undefined,
    noiseSource: noise.source,
    simulated: recording.simulated ?? false,
    notes: recording.notes,
    damage,
  };
  return { summary, table, spectra, examples, seconds: watch.seconds };
}
