import { cumsum, sum } from 'd3-array';
import { fromDb, toDb } from '../decibels.js';
import type { FoldedSpectrum } from '../fitting/folded.js';
import type { FitOptions } from '../fitting/options.js';
import { echoGates, type BeamSpectra } from '../spectrum/beam.js';
import { median } from '../statistics/descriptive.js';
import { evenSample } from '../statistics/even-sample.js';
import { Gate, type GateSource } from './gate.js';
import { examineGate } from './gate-row.js';
import { markDoubtfulFloors, measureNoise, type GateLevels, type ReceiverNoise } from './noise.js';
import { USABLE } from './reasons.js';
import { firstRejection, GATE_RULES } from './rules.js';
import { floorsOf } from './first-look.js';
import { emptyTable, joinTables, type GateTable } from './table.js';

// Judges and fits every gate of one recording. The receiver noise and the usual misfit come from all its dwells.

export type DwellSpectra = Pick<GateSource, 'beam' | 'nyquistMps'>;

/** The folded spectra of one dwell's usable gates, which the case's stage compares and draws. */
export interface KeptSpectra extends Omit<FoldedSpectrum, 'power'> {
  /** Each gate's row in the table (−1 if it was left out of that), and the periodogram level in dB that its powers are relative to. */
  rows: Int32Array;
  unitsDb: Float32Array;
  /** [gate][band]. */
  powers: Float32Array;
}

export interface ExaminedGates {
  /** A row for each gate of each dwell in turn. The columns that say where a gate lies are left to the caller. */
  table: GateTable;
  spectra: KeptSpectra[];
}

export interface RecordingGates extends ExaminedGates {
  noise: ReceiverNoise;
}

/** A recording's dwells, each with all that its gates need to know of the others. */
export interface PreparedDwells {
  sources: GateSource[];
  noise: ReceiverNoise;
}

const MISFIT_SAMPLE = 60;
const MIN_MISFIT_SAMPLE = 5;
const RULES_BEFORE_MISFIT = GATE_RULES.slice(
  0,
  GATE_RULES.findIndex(({ name }) => name === 'rain_pedestal'),
);

function levelsOf({ white, power, faults }: BeamSpectra, floors: Float64Array): GateLevels {
  // A spoilt gate says nothing of the noise.
  const floor = floors.slice();
  for (const gate of faults.keys()) floor[gate] = NaN;
  return { white, power, floor };
}

function usualMisfitSigma(sources: readonly GateSource[]): number {
  const misfits = sources.flatMap((source) => {
    return evenSample(echoGates(source.beam), Math.ceil(MISFIT_SAMPLE / sources.length))
      .map((index) => new Gate(source, index))
      .filter((gate) => !firstRejection(gate, RULES_BEFORE_MISFIT))
      .map((gate) => gate.quadratic.misfitSigma);
  });
  return misfits.length < MIN_MISFIT_SAMPLE ? 0 : median(misfits);
}

function examineDwell(table: GateTable, firstRow: number, source: GateSource): KeptSpectra[] {
  const { bands, averages } = source.beam.spectra;
  const gates = source.beam.power.length;
  const rows = new Int32Array(gates);
  const unitsDb = new Float32Array(gates);
  const powers = new Float32Array(gates * bands.count);
  let kept = 0;
  for (let index = 0; index < gates; index++) {
    const gate = new Gate(source, index);
    if (examineGate(table, firstRow + index, gate) !== USABLE) continue;
    rows[kept] = firstRow + index;
    unitsDb[kept] = toDb(gate.survey.floor);
    const { power } = gate.survey.folded;
    for (let band = 0; band < bands.count; band++) powers[kept * bands.count + band] = power[band];
    kept++;
  }
  table.points.fill(bands.points, firstRow, firstRow + gates);
  table.nyquistMps.fill(source.nyquistMps, firstRow, firstRow + gates);
  table.sharedFraction.fill(source.beam.sharedFraction, firstRow, firstRow + gates);
  if (!kept) return [];
  const { binMps } = new Gate(source, 0);
  return [
    {
      bands,
      averages,
      binMps,
      rows: rows.slice(0, kept),
      unitsDb: unitsDb.slice(0, kept),
      powers: powers.slice(0, kept * bands.count),
    },
  ];
}

/** `noiseDb` is the receiver noise, if it is not to be measured. */
export function prepareDwells(
  dwells: readonly DwellSpectra[],
  options: FitOptions,
  noiseDb?: number,
): PreparedDwells {
  const floors = dwells.map(({ beam }) => floorsOf(beam));
  const noise: ReceiverNoise =
    noiseDb === undefined
      ? measureNoise(dwells.map(({ beam }, i) => levelsOf(beam, floors[i])))
      : { power: fromDb(noiseDb), source: 'given' };
  const known = noise.source === 'unknown' ? 0 : noise.power;
  const sources = dwells.map(({ beam, nyquistMps }, i) => ({
    beam,
    floors: floors[i],
    nyquistMps,
    options,
    noise: known,
    usualMisfitSigma: 0,
  }));
  const usual = usualMisfitSigma(sources);
  for (const source of sources) source.usualMisfitSigma = usual;
  return { sources, noise };
}

/** A gate's row does not depend on which other dwells are examined with its own, so threads can share a recording. */
export function examineDwells(sources: readonly GateSource[]): ExaminedGates {
  const table = emptyTable(sum(sources, ({ beam }) => beam.power.length));
  let firstRow = 0;
  const spectra = sources.flatMap((source) => {
    const kept = examineDwell(table, firstRow, source);
    firstRow += source.beam.power.length;
    return kept;
  });
  return { table, spectra };
}

/** `parts` are what `examineDwells` made of successive runs of the prepared dwells. */
export function gatherGates(
  { sources, noise }: PreparedDwells,
  parts: readonly ExaminedGates[],
): RecordingGates {
  const table = parts.length > 1 ? joinTables(parts.map((part) => part.table)) : parts[0].table;
  const endRows = cumsum(parts, (part) => part.table.status.length);
  const spectra = parts.flatMap((part, i) =>
    i
      ? part.spectra.map((kept) => ({ ...kept, rows: kept.rows.map((row) => endRows[i - 1] + row) }))
      : part.spectra,
  );
  if (noise.source === 'unknown') markDoubtfulFloors(table, noise, sources[0].options.minFloorDb);
  return { table, spectra, noise };
}

/** All of that in one thread. */
export function examineRecording(
  dwells: readonly DwellSpectra[],
  options: FitOptions,
  noiseDb?: number,
): RecordingGates {
  const prepared = prepareDwells(dwells, options, noiseDb);
  return gatherGates(prepared, [examineDwells(prepared.sources)]);
}
