import { fromDb, toDb } from '../decibels.js';
import { bandLevels } from '../fitting/whittle.js';
import { acDb } from '../model/shape.js';
import { quantiles } from '../statistics/descriptive.js';
import { medianOverMean } from '../statistics/gamma.js';
import type { CaseValues } from './median.js';
import type { MeasuredSpectrum } from './results.js';
import type { Choice } from './rules.js';
import type { SampledGate } from './pool.js';
import type { GateTable } from '../gates/table.js';

function roundedDb(power: number): number {
  return Math.round(100 * toDb(Math.max(power, 1e-20))) / 100;
}

function overOwnPeak({ peakDb, floorDb, c }: GateTable, { row, spectrum, unit }: SampledGate): number[] {
  // The model's floor leaves out the background, so the spectrum must too.
  const noise = fromDb(floorDb[row] - peakDb[row]) - fromDb(-c[row]);
  const scale = unit / fromDb(peakDb[row]);
  return spectrum.power.map((power, band) => scale * (power - (spectrum.background?.[band] ?? 0)) - noise);
}

/** The quartiles of some gates' spectra, which share a velocity grid, beside their case's model. */
export function measuredSpectrum(
  table: GateTable,
  sample: readonly SampledGate[],
  values: CaseValues,
  { forFloor }: Choice,
): MeasuredSpectrum {
  const floorRows = new Set(forFloor);
  const showingFloor = sample.filter(({ row }) => floorRows.has(row));
  const spectra = (showingFloor.length ? showingFloor : sample).map((gate) => overOwnPeak(table, gate));
  const { bands, averages, binMps } = sample[0].spectrum;
  const quartiles = Array.from(bands.independent, (independent, band) =>
    // The median of a few bins lies below their mean, which is what the model gives.
    quantiles(
      spectra.map((power) => power[band]),
      [0.25, 0.5, 0.75],
    ).map((power) => roundedDb(power / medianOverMean(2 * independent * averages))),
  );
  const [lowerQuartileDb, medianDb, upperQuartileDb] = [0, 1, 2].map((i) => quartiles.map((each) => each[i]));
  return {
    gates: spectra.length,
    velocitiesMps: Array.from(bands.centres, (centre) => Number((centre * binMps).toPrecision(5))),
    medianDb,
    lowerQuartileDb,
    upperQuartileDb,
    modelDb: bandLevels((speedMps) => acDb(values, speedMps), { bands, binMps }).map((level) =>
      roundedDb(level + fromDb(-values.c)),
    ),
  };
}
