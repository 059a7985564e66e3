import { fromDb, toDb } from '../src/decibels.js';
import { InputError, UsageError } from '../src/errors.js';
import { emptyTable, setRow, type GateTable } from '../src/fitting/gate-table.js';
import { fitBandedSpectrum, unfitted } from '../src/fitting/gate.js';
import { measureNoise, type NoiseSource, type ReceiverNoise } from '../src/fitting/noise.js';
import type { ParabolaFit } from '../src/fitting/paper.js';
import { screen } from '../src/fitting/screen.js';
import { markDoubtfulFloors } from '../src/fitting/selection.js';
import { nyquistMps } from '../src/model/dc.js';
import type { PointedDwell } from '../src/sector.js';
import type { BandedSpectrum } from '../src/spectrum/bands.js';
import { describeSegments } from '../src/spectrum/segments.js';
import { groupBy } from '../src/statistics/order.js';
import { short } from '../src/text.js';
import type { FitSettings, RecordingOptions } from './campaign.js';
import { required, type Ingested } from './ingest.js';
import { BeamSpectra, type GateSpectrum } from './periodogram.js';
import { exampleRows, sampleSpectra, type Example, type SampledSpectra } from './samples.js';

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
  seconds: { ingest: number; periodogram: number; fit: number };
}

/** Each gate holds about 2 kB until its recording is done. */
const MAX_GATES = 2_000_000;

function gatesInWindow(
  { gates, rangesM }: PointedDwell,
  { rangeMinKm, rangeMaxKm }: RecordingOptions,
): number[] {
  const all = Array.from({ length: gates }, (_, gate) => gate);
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
  gates: GateSpectrum[],
  window: number[],
  settings: FitSettings,
): Promise<Map<number, ParabolaFit | undefined>> {
  const { binsAboveKnee, fitDecibels } = await import('../src/fitting/paper.js');
  const chosen = window.flatMap((gate) => {
    const { echo, floor } = gates[gate];
    return echo && !screen(echo.survey, echo.spectrum.zeroBin, settings)
      ? [{ gate, count: binsAboveKnee(echo.spectrum, floor, settings.q0Db) }]
      : [];
  });
  const bins = beams.singleBins(
    dwell,
    chosen.map(({ gate }) => gate),
  );
  return new Map(chosen.map(({ gate, count }, i) => [gate, fitDecibels(bins[i], count, 3)]));
}

/** Fits the gates of a recording's centre. `pickExamples` names the rows whose whole periodograms are kept. */
export async function fitRecording(
  recording: Ingested,
  options: RecordingOptions,
  settings: FitSettings,
  pickExamples: (table: GateTable) => number[] = exampleRows,
): Promise<RecordingFits> {
  const started = performance.now();
  const wavelengthCm = required('wavelengthCm', recording.wavelengthCm);
  const total = recording.used.reduce((sum, dwell) => sum + dwell.gates, 0);
  if (total > MAX_GATES)
    throw new InputError(
      `Its centre has ${total} gates, and ${MAX_GATES} are allowed. Use a narrower --centre-deg, or one --sweep.`,
    );
  const beams = new BeamSpectra(recording, settings.engine, settings.points);
  const damage = [...recording.damage];
  const dwells = [];
  let failure: unknown;
  for (const dwell of recording.used) {
    const prtMs = required('prtMs', dwell.prtMs);
    const window = gatesInWindow(dwell, options);
    try {
      const gates = beams.gates(dwell);
      const parabolas =
        settings.method === 'paper' ? await fitParabolas(beams, dwell, gates, window, settings) : undefined;
      dwells.push({ dwell, prtMs, window, gates, parabolas, plan: beams.plan(dwell) });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      failure ??= error;
      damage.push(`Beam ${dwell.beam} was left out. ${error.message}`);
    }
  }
  if (!dwells.length) throw failure;
  const transformed = performance.now();
  const readSeconds = beams.readSeconds;

  const noise: ReceiverNoise =
    options.noiseDb === undefined
      ? measureNoise(dwells.flatMap(({ gates }) => gates))
      : { power: fromDb(options.noiseDb), source: 'given' };
  const knownNoise = noise.source === 'unknown' ? 0 : noise.power;
  const table = emptyTable(dwells.reduce((sum, { window }) => sum + window.length, 0));
  const rowSpectra: (BandedSpectrum | undefined)[] = [];
  for (const { dwell, prtMs, window, gates, parabolas, plan } of dwells) {
    const nyquist = nyquistMps(prtMs * (dwell.pulseStep ?? 1), wavelengthCm);
    const place = {
      dwell: recording.dwells.indexOf(dwell),
      beam: dwell.beam,
      gate: 0,
      azimuthDeg: dwell.azimuthDeg,
      rangeKm: NaN,
      points: plan.points,
      nyquistMps: nyquist,
    };
    for (const gate of window) {
      const { echo, power } = gates[gate];
      const fit = echo
        ? fitBandedSpectrum(
            {
              spectrum: echo.spectrum,
              survey: echo.survey,
              power,
              nyquistMps: nyquist,
              noise: knownNoise,
              parabola: parabolas?.get(gate),
            },
            settings,
          )
        : unfitted(power);
      place.gate = gate;
      place.rangeKm = (dwell.rangesM?.[gate] ?? NaN) / 1000;
      setRow(table, rowSpectra.length, place, fit);
      rowSpectra.push(echo?.spectrum);
    }
  }
  if (noise.source === 'unknown') markDoubtfulFloors(table, noise, settings.minFloorDb);

  const examples = [...groupBy(pickExamples(table), (row) => table.dwell[row])]
    // The last dwell is still in memory.
    .sort(([x], [y]) => y - x)
    .flatMap(([index, rows]) => {
      const dwell = recording.dwells[index];
      const powers = beams.whole(
        dwell,
        rows.map((row) => table.gate[row]),
      );
      return rows.map((row, i) => ({ row, power: powers[i], averages: beams.plan(dwell).averages }));
    });
  return {
    summary: {
      format: recording.format,
      beams: [...new Set(dwells.map(({ dwell }) => dwell.beam))],
      prtMs: dwells[0].prtMs,
      wavelengthCm,
      dopplerSign: recording.dopplerSign ?? -1,
      periodograms: [...new Set(dwells.map(({ dwell, plan }) => describeSegments(dwell.pulses, plan)))],
      noiseDb: knownNoise ? toDb(knownNoise) : undefined,
      noiseSource: noise.source,
      simulated: recording.simulated ?? false,
      notes: recording.notes,
      damage,
    },
    table,
    spectra: sampleSpectra(table, rowSpectra),
    examples,
    seconds: {
      ingest: readSeconds,
      periodogram: (transformed - started) / 1000 - readSeconds,
      fit: (performance.now() - transformed) / 1000,
    },
  };
}
