import { sum } from 'd3-array';
import type { FitOptions } from '../fitting/options.js';
import {
  measureBackground,
  type DwellSpectra,
  type RecordingBackground,
} from '../spectrum/background/background.js';
import { echoGates } from '../spectrum/beam.js';
import { quantile } from '../statistics/descriptive.js';
import { evenSample } from '../statistics/even-sample.js';
import { Gate, type GateSource } from './gate.js';
import { examineGate } from './gate-row.js';
import { keepSpectra, type KeptSpectra } from './kept-spectra.js';
import { neighboursOf } from './neighbours.js';
import { USABLE } from './reasons.js';
import { isOffZero, lacksSkirt } from './rules.js';
import { emptyTable, type GateTable } from './table.js';
import { GATE } from './thresholds.js';

// Judges and fits every gate of one recording. The background and what is usual for a gate come from all its dwells.

export interface RecordingGates extends Pick<RecordingBackground, 'noise' | 'backgrounds'> {
  /** A row for each gate of each dwell in turn. The columns that say where a gate lies are left to the caller. */
  table: GateTable;
  spectra: KeptSpectra[];
}

/** Adds to each source what a sample of the recording's clutter shows. */
function compared(sources: readonly GateSource[]): GateSource[] {
  const perDwell = Math.ceil((3 * GATE.sampledNeighbours) / sources.length);
  const clutter = sources
    .flatMap((source) => evenSample(echoGates(source.beam), perDwell).map((index) => new Gate(source, index)))
    .filter((gate) => !gate.fault && !lacksSkirt(gate) && !isOffZero(gate));
  const topDb = quantile(
    clutter.map((gate) => gate.strengthDb),
    0.9,
  );
  const leastStrengthDb = clutter.length ? Math.min(GATE.strongDb, topDb - GATE.faintSpanDb) : -Infinity;
  const strong = clutter.filter((gate) => gate.strengthDb >= leastStrengthDb);
  const neighbours = neighboursOf(evenSample(strong, GATE.sampledNeighbours));
  return sources.map((source) => ({ ...source, leastStrengthDb, neighbours }));
}

function examineDwell(table: GateTable, firstRow: number, source: GateSource): KeptSpectra[] {
  const { beam, nyquistMps } = source;
  const endRow = firstRow + beam.power.length;
  table.points.fill(beam.spectra.bands.points, firstRow, endRow);
  table.nyquistMps.fill(nyquistMps, firstRow, endRow);
  table.sharedFraction.fill(beam.sharedFraction, firstRow, endRow);
  const usable: Gate[] = [];
  for (let row = firstRow; row < endRow; row++) {
    const gate = new Gate(source, row - firstRow);
    if (examineGate(table, row, gate) === USABLE) usable.push(gate);
  }
  return usable.length ? [keepSpectra(usable, firstRow)] : [];
}

/** `noiseDb` is the receiver noise, if it is not to be measured. */
export function examineRecording(
  dwells: readonly DwellSpectra[],
  options: FitOptions,
  noiseDb?: number,
): RecordingGates {
  const { noise, backgrounds, floors } = measureBackground(dwells, noiseDb);
  const sources = compared(
    dwells.map((dwell, i) => ({
      ...dwell,
      floors: floors[i],
      options,
      background: backgrounds[i],
      leastStrengthDb: -Infinity,
    })),
  );
  const table = emptyTable(sum(dwells, ({ beam }) => beam.power.length));
  let endRow = 0;
  const spectra = sources.flatMap((source) => {
    const firstRow = endRow;
    endRow += source.beam.power.length;
    return examineDwell(table, firstRow, source);
  });
  return { table, spectra, noise, backgrounds };
}
