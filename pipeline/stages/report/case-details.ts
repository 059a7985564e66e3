import { toDb } from '../../../src/decibels.js';
import { gatePicture, type GatePicture } from '../../../src/figures/gate-picture.js';
import type { MeasuredSpectrum } from '../../../src/figures/median-spectrum.js';
import { recordAt, type GateTable } from '../../../src/gates/table.js';
import { STATUSES, type Status } from '../../../src/gates/status.js';
import { expectedBands } from '../../../src/fitting/likelihood.js';
import { binMps, sameGrid } from '../../../src/model/dc.js';
import { likelihoodBands } from '../../../src/spectrum/bands.js';
import { medianOverMean } from '../../../src/statistics/gamma.js';
import { quantiles } from '../../../src/statistics/descriptive.js';
import type { RecordingFits } from '../fit.js';
import type { Representative } from '../median.js';
import { evenSample, type SampledSpectra } from '../kept-spectra.js';
import type { CaseResult } from '../results.js';
import { MapBuilder } from './map-builder.js';

const MAX_SPECTRA = 400;
const TRACE_POINTS = 240;
const MAX_REJECTED = 3;

function across(spectra: readonly Float32Array[], band: number, powers: Float64Array): Float64Array {
  for (let i = 0; i < powers.length; i++) powers[i] = spectra[i][band];
  return powers;
}

/** Gathers what the report shows of one case, in a space that does not grow with its recordings. */
export class CaseDetails {
  private readonly map = new MapBuilder();
  private readonly examples = new Map<Status, GatePicture>();
  private readonly spectra: Float32Array[] = [];
  private grid?: SampledSpectra;
  private recordings = 0;

  /** Every recording is surveyed before any is added. */
  survey(table: GateTable): void {
    this.recordings++;
    this.map.survey(table);
  }

  /** The table has its final statuses. */
  add(file: string, { table, spectra, examples, summary }: RecordingFits): void {
    this.map.add(table);
    for (const { row, power, averages } of examples) {
      const record = recordAt(table, row);
      if (this.examples.has(record.status)) continue;
      this.examples.set(
        record.status,
        gatePicture(record, power, {
          file,
          averages,
          dopplerSign: summary.dopplerSign,
          tracePoints: TRACE_POINTS,
        }),
      );
    }
    if (!spectra) return;
    const usable = [...spectra.rows.keys()].filter((i) => STATUSES[table.status[spectra.rows[i]]] === 'ok');
    if (!usable.length) return;
    const grid = (this.grid ??= spectra);
    if (!sameGrid(grid, spectra)) return;
    const { count } = likelihoodBands(grid.points);
    for (const i of evenSample(usable, Math.ceil(MAX_SPECTRA / this.recordings)))
      this.spectra.push(spectra.values.slice(i * count, (i + 1) * count));
  }

  private measuredSpectrum(grid: SampledSpectra, { values }: Representative): MeasuredSpectrum {
    const bands = likelihoodBands(grid.points);
    const stepMps = binMps(grid);
    const model = expectedBands(bands, { ...values, b: values.b * stepMps, S: values.S * stepMps });
    const decibels = (power: number): number => Math.round(100 * toDb(Math.max(power, 1e-20))) / 100;
    const powers = new Float64Array(this.spectra.length);
    const quartiles = Array.from(bands.independent, (independent, band) => {
      // The median of a few bins lies below their mean, which is what the model gives.
      return quantiles(across(this.spectra, band, powers), [0.25, 0.5, 0.75]).map((power) =>
        decibels(power / medianOverMean(2 * independent * grid.averages)),
      );
    });
    const [lowerQuartileDb, medianDb, upperQuartileDb] = [0, 1, 2].map((i) =>
      quartiles.map((each) => each[i]),
    );
    const velocitiesMps = Array.from(bands.centres, (centre) => Number((centre * stepMps).toPrecision(5)));
    const modelDb = Array.from(model, decibels);
    return { gates: this.spectra.length, velocitiesMps, medianDb, lowerQuartileDb, upperQuartileDb, modelDb };
  }

  finish(median: Representative | undefined): Pick<CaseResult, 'map' | 'spectrum' | 'examples'> {
    const pictures = [...this.examples.values()];
    const rejected = pictures.filter((picture) => picture.status !== 'ok').slice(0, MAX_REJECTED);
    return {
      map: this.map.finish(),
      spectrum: median && this.grid && this.measuredSpectrum(this.grid, median),
      examples: [...pictures.filter((picture) => picture.status === 'ok'), ...rejected],
    };
  }
}
