import { filterTable, type FilterRow } from '../../../src/api-filters.js';
import { UsageError } from '../../../src/errors.js';
import { DEFAULT_FILTER_PULSES, FILTER_PULSES_RANGE } from '../../../src/filters/bank.js';
import { DEFAULT_SUPPRESSION_DB, mildest, SUPPRESSION_RANGE_DB } from '../../../src/filters/choice.js';
import { FILTER } from '../../../src/filters/thresholds.js';
import type { ClutterSpectrum } from '../../../src/model/constants.js';
import { NWRT } from '../../../src/model/dc.js';
import { DEFAULT_BEAMWIDTH_DEG } from '../../../src/simulation/sector.js';
import { list } from '../../../src/text.js';
import type { Field } from '../../campaign/field.js';
import { csvText } from '../../campaign/sheet/csv-text.js';
import { valueFlags, type ArgumentsOf } from '../flags.js';
import { columns } from '../terminal.js';
import { counted } from './common-flags.js';

export const ROTATION = {
  rotationDegPerS: { meaning: 'antenna rotation', range: [0, 360] },
  beamwidthDeg: {
    meaning: `one-way beamwidth, for rotation (default ${DEFAULT_BEAMWIDTH_DEG})`,
    range: [0.05, 30],
  },
} satisfies Record<string, Field>;

export const FILTER_FLAGS = valueFlags(
  {
    filterPulses: counted('pulses that a clutter filter works on', ...FILTER_PULSES_RANGE),
    suppressionDb: {
      meaning: 'the suppression that a clutter filter must reach',
      range: SUPPRESSION_RANGE_DB,
    },
    ...ROTATION,
  },
  { filterPulses: DEFAULT_FILTER_PULSES, suppressionDb: DEFAULT_SUPPRESSION_DB },
);

type FilterArguments = ArgumentsOf<typeof FILTER_FLAGS> & { prtMs?: number; wavelengthCm?: number };

const COLUMNS = {
  suppression_db: 'suppressionDb',
  no_floor_suppression_db: 'noFloorSuppressionDb',
  gaussian_suppression_db: 'gaussianSuppressionDb',
  weather_loss_db: 'weatherLossDb',
  passband_mps: 'passbandMps',
} as const;

function textTable(rows: FilterRow[]): string {
  const cell = (value: number): string => (Number.isNaN(value) ? '' : value.toFixed(1));
  return columns([
    ['filter', ...Object.keys(COLUMNS)],
    ...rows.map((row) => [row.filter, ...Object.values(COLUMNS).map((key) => cell(row[key]))]),
  ]);
}

/** What the filters do to a model's spectrum, in each form that `model` prints. */
export function modelFilterOutput(
  spectrum: ClutterSpectrum,
  args: FilterArguments,
): { text: string; csv: string; json: object } {
  const { filterPulses: pulses = DEFAULT_FILTER_PULSES, suppressionDb: targetDb = DEFAULT_SUPPRESSION_DB } =
    args;
  const {
    prtMs = NWRT.prtMs,
    wavelengthCm = NWRT.wavelengthCm,
    rotationDegPerS,
    beamwidthDeg = DEFAULT_BEAMWIDTH_DEG,
  } = args;
  if (args.beamwidthDeg !== undefined && rotationDegPerS === undefined)
    throw new UsageError('--beamwidth-deg needs --rotation-deg-per-s.');
  const rows = filterTable(spectrum, { pulses, prtMs, wavelengthCm, rotationDegPerS, beamwidthDeg });
  const chosen = mildest(rows, (row) => row.suppressionDb, targetDb);
  const records = rows.map((row) => ({
    filter: row.filter,
    ...Object.fromEntries(Object.entries(COLUMNS).map(([column, key]) => [column, row[key]])),
  }));
  const antenna = rotationDegPerS
    ? `a beam ${beamwidthDeg}° wide that turns at ${rotationDegPerS}°/s`
    : 'a still antenna';
  const answer = chosen.some(({ row }) => row)
    ? `The mildest that reach ${targetDb} dB: ${list(chosen.map(({ family, row }) => row?.filter ?? `no ${family} filter`))}.`
    : `None of these reaches ${targetDb} dB: the best gives ${Math.max(...rows.map((row) => row.suppressionDb)).toFixed(1)} dB.`;
  return {
    text: [
      `Clutter filters on ${pulses} pulses, at a PRT of ${prtMs} ms and ${wavelengthCm} cm, for ${antenna}`,
      textTable(rows),
      `${answer} That is for the median cell.\n` +
        `The Gaussian has the same rms width, and no floor. The costs are for weather ${FILTER.weatherWidthMps} m/s wide:\n` +
        `its loss at zero velocity, and the speed above which it loses under ${FILTER.passbandLossDb} dB.`,
    ].join('\n\n'),
    csv: csvText(records),
    json: {
      filter_pulses: pulses,
      filters: records,
      target_suppression_db: targetDb,
      mildest_filters: Object.fromEntries(chosen.map(({ family, row }) => [family, row?.filter ?? null])),
    },
  };
}
