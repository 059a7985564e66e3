import { toDb } from '../../src/decibels.js';
import { InputError } from '../../src/errors.js';
import type { Dwell, Recording } from '../../src/formats/recording.js';
import type { KeptSpectra } from '../../src/gates/kept-spectra.js';
import { examineRecording } from '../../src/gates/recording-gates.js';
import type { NoiseSource } from '../../src/spectrum/background/noise.js';
import { summariseBackground, type BackgroundSummary } from '../../src/spectrum/background/summary.js';
import { rowsWith, takeRows, type GateTable } from '../../src/gates/table.js';
import { nyquistMps } from '../../src/model/dc.js';
import { median } from '../../src/statistics/descriptive.js';
import type { RecordingOptions } from '../campaign/campaign.js';
import type { FitSettings } from '../campaign/settings.js';
import { chooseExamples, type Example } from './examples.js';
import { ingest, required, unusable, type Ingested } from './ingest.js';
import { recordingSpectra, type RadarHealth, type RecordingSpectra } from './periodogram.js';
import { Stopwatch } from './stopwatch.js';

// Stage 3: fits and judges every gate of one recording's centre.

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
  /** The floor's whole power over the clutter's, in the gates whose floor is phase noise. */
  phaseNoiseDbc?: number;
  health?: RadarHealth;
  background?: BackgroundSummary;
  /** UTC time of the beams used, in milliseconds since 1970. */
  startMs?: number;
  endMs?: number;
  anglesAssumed?: boolean;
  /** How much of the recording's files was read. */
  bytesRead?: number;
  fileBytes?: number;
  simulated: boolean;
  notes: string[];
  damage: string[];
}

export interface RecordingFits {
  summary: RecordingSummary;
  table: GateTable;
  spectra: KeptSpectra[];
  examples: Example[];
  seconds: Record<string, number>;
}

/** Each gate holds about 2 kB until its recording is done. */
const MAX_GATES = 2_000_000;

/** Stage 1 for a recording that is to be fitted. Throws an InputError if it cannot be. */
export async function prepareToFit(
  opened: Recording,
  options: RecordingOptions,
  centreDeg: number,
): Promise<Ingested> {
  const recording = ingest(opened, options, centreDeg);
  const refusal = unusable(recording);
  if (refusal) throw refusal;
  checkFittable(recording);
  await recording.prepare?.(recording.used);
  return recording;
}

/** Refuses, before any sample is read, a recording that could not be fitted. */
export function checkFittable({ used, wavelengthCm }: Ingested): void {
  required('wavelengthCm', wavelengthCm);
  for (const { prtMs } of used) required('prtMs', prtMs);
  const total = used.reduce((sum, dwell) => sum + dwell.gates, 0);
  if (total > MAX_GATES)
    throw new InputError(
      `Its centre has ${total} gates, and ${MAX_GATES} are allowed. Use a narrower --centre-deg, or one --sweep.`,
    );
}

function placeDwell(table: GateTable, firstRow: number, { gates, rangesM }: Dwell): void {
  for (let gate = 0; gate < gates; gate++) {
    table.gate[firstRow + gate] = gate;
    table.rangeKm[firstRow + gate] = (rangesM?.[gate] ?? NaN) / 1000;
  }
}

/** Fills in where each gate lies, and returns the gates whose whole periodograms are at hand. */
function placeGates(table: GateTable, dwells: RecordingSpectra['dwells']): Example[] {
  let endRow = 0;
  return dwells.flatMap(({ dwell, index, beam }) => {
    const firstRow = endRow;
    endRow += dwell.gates;
    table.dwell.fill(index, firstRow, endRow);
    table.beam.fill(dwell.beam, firstRow, endRow);
    table.azimuthDeg.fill(dwell.azimuthDeg, firstRow, endRow);
    placeDwell(table, firstRow, dwell);
    return [...beam.whole].map(([gate, power]) => ({
      row: firstRow + gate,
      power,
      averages: beam.spectra.averages,
    }));
  });
}

function phaseNoiseDbc(table: GateTable): number | undefined {
  const rows = rowsWith(table, 'ok');
  const levelsDbc: number[] = [];
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    // The peak less c is the floor without the receiver's noise, on a scale where white noise reads its whole power.
    if (!table.floorIsNoise[row]) levelsDbc.push(table.peakDb[row] - table.c[row] - table.powerDb[row]);
  }
  return levelsDbc.length ? median(levelsDbc) : undefined;
}

/** The outer edges of a dwell's gates. */
function rangesKmOf({ rangesM = [] }: Dwell): [number, number] | undefined {
  if (rangesM.length < 2) return undefined;
  const halfGateM = (rangesM[1] - rangesM[0]) / 2;
  return [(rangesM[0] - halfGateM) / 1000, (rangesM[rangesM.length - 1] + halfGateM) / 1000];
}

export interface FitHooks {
  /** The one gate whose whole periodogram is wanted, in place of the report's examples. */
  only?: { dwell: Dwell; gate: number };
  /** Called once the samples have been read. */
  hasRead?: () => void;
}

/** Stages 2 and 3, as every command, the library and the tests run them. The recording must have been prepared. */
export function fitRecording(
  recording: Ingested,
  { noiseDb }: RecordingOptions,
  settings: FitSettings,
  { only, hasRead }: FitHooks = {},
): RecordingFits {
  const { dwells, health, damage, seconds } = recordingSpectra(recording, settings, only);
  hasRead?.();
  const watch = new Stopwatch();
  watch.add(seconds);
  const wavelengthCm = required('wavelengthCm', recording.wavelengthCm);
  const measured = dwells.map(({ dwell, beam }) => ({
    beam,
    nyquistMps: nyquistMps(required('prtMs', dwell.prtMs) * (dwell.pulseStep ?? 1), wavelengthCm),
  }));
  const { table, spectra, noise, backgrounds } = examineRecording(measured, settings, noiseDb);
  const candidates = placeGates(table, dwells);
  const examples = only
    ? candidates.filter(
        ({ row }) => recording.dwells[table.dwell[row]] === only.dwell && table.gate[row] === only.gate,
      )
    : chooseExamples(table, candidates);
  const dopplerSign = recording.dopplerSign ?? -1;
  const summary = {
    format: recording.format,
    beams: [...new Set(dwells.map(({ dwell }) => dwell.beam))],
    prtMs: required('prtMs', dwells[0].dwell.prtMs),
    wavelengthCm,
    dopplerSign,
    periodograms: [...new Set(dwells.map(({ description }) => description))],
    noiseDb: noise.source === 'unknown' ? undefined : toDb(noise.power),
    noiseSource: noise.source,
    phaseNoiseDbc: phaseNoiseDbc(table),
    health,
    background: {
      ...summariseBackground(measured, backgrounds, dopplerSign),
      rangesKm: rangesKmOf(dwells[0].dwell),
    },
    startMs: recording.startMs,
    endMs: recording.endMs,
    anglesAssumed: recording.anglesAssumed,
    simulated: recording.simulated ?? false,
    notes: recording.notes,
    damage,
  };
  watch.lap('fit');
  return { summary, table, spectra, examples, seconds: watch.seconds };
}

/** The fits of some rows alone, numbered afresh. */
export function fitsOfRows(fits: RecordingFits, rows: readonly number[]): RecordingFits {
  if (rows.length === fits.table.status.length) return fits;
  const places = new Int32Array(fits.table.status.length).fill(-1);
  rows.forEach((row, i) => (places[row] = i));
  return {
    ...fits,
    table: takeRows(fits.table, rows),
    spectra: fits.spectra.map((dwell) => ({ ...dwell, rows: dwell.rows.map((row) => places[row]) })),
    examples: fits.examples.map((each) => ({ ...each, row: places[each.row] })).filter(({ row }) => row >= 0),
  };
}
