import { sum } from 'd3-array';
import { InputError, UsageError } from '../../../src/errors.js';
import { groupBy } from '../../../src/statistics/descriptive.js';
import { count, list, short } from '../../../src/text.js';
import { overlapsOfFiles } from './checks/set-back.js';
import { stuckSpans } from './checks/stuck.js';
import type { BlindSpan } from './log-clock.js';
import { readPart, type Part } from './log-part.js';
import { logPaths } from './log-paths.js';
import { stationKey } from './log-rows.js';
import type { WindOptions } from './options.js';
import { around, merged, outside, type Reading, type Span } from './readings.js';

/** One station's winds, from however many files. */
export interface WindLog {
  paths: string[];
  /** The files, and how they were read. */
  source: string;
  /** In the order in which they end. Where a minute has several, one stands for them all. */
  readings: Reading[];
  /** The readings again, but one by one in and beside some spans of time. Other dense minutes are left out. */
  readingsFor(spans: readonly Span[]): Promise<Reading[]>;
  blind: BlindSpan[];
  /** Spans whose winds are used, but with a warning. */
  doubtful: BlindSpan[];
  notes: string[];
  warnings: string[];
}

/** Roughness length of open, level grass, where anemometers are meant to stand. */
const ROUGHNESS_M = 0.03;

/** The logarithmic wind profile of neutral air: speed grows as ln(height / roughness length). */
function factorTo10m(heightM: number): number {
  return Math.log(10 / ROUGHNESS_M) / Math.log(heightM / ROUGHNESS_M);
}

/** The one station that the parts hold, if they name any. */
function chooseStation(parts: readonly Part[], wanted: string | undefined): string | undefined {
  const all = new Map(parts.flatMap((part) => [...part.stations]));
  const names = list([...all.values()], 20);
  if (wanted === undefined) {
    if (all.size > 1)
      throw new UsageError(`The wind log has several stations: ${names}. Choose one with --wind-station.`);
    return [...all.values()][0];
  }
  if (!all.has(stationKey(wanted)))
    throw new UsageError(
      `The wind log has no station "${wanted}". ${all.size ? `It has ${names}.` : 'It names none, so leave out --wind-station.'}`,
    );
  return all.get(stationKey(wanted));
}

/** Each message once, after the names of the files that it is about. */
function gathered(parts: readonly Part[], textsOf: (part: Part) => string[]): string[] {
  const all = parts.flatMap((part) => textsOf(part).map((text) => ({ text, name: part.name })));
  return [...groupBy(all, ({ text }) => text)].map(
    ([text, same]) =>
      `${list(
        same.map(({ name }) => name),
        3,
      )}: ${text}`,
  );
}

/** Reads the files that some paths or globs name. Throws a UsageError for anything that the user must settle. */
export async function readWindLog(patterns: readonly string[], options: WindOptions): Promise<WindLog> {
  const paths = logPaths(patterns);
  const parts: Part[] = [];
  for (const path of paths) {
    try {
      parts.push(await readPart(path, options));
    } catch (error) {
      throw error instanceof InputError ? new UsageError(`Wind log ${path}: ${error.message}`) : error;
    }
  }
  const station = chooseStation(parts, options.windStation);
  const all = merged(([] as Reading[]).concat(...parts.map((part) => part.readings)));
  const unusable = parts.reduce((sum, part) => sum + part.unusable, 0);
  if (!all.length)
    throw new UsageError(
      `Wind log ${list(
        parts.map((part) => part.name),
        3,
      )}: it holds no wind${unusable ? `: ${count(unusable, 'row')} with a time, but each missing, suspect or not a number` : ''}.${options.windWhere ? ' Check --wind-where.' : ''}`,
    );

  const { windHeightM } = options;
  const source = [
    ...gathered(parts, ({ how }) => (how ? [`${how}.`] : [])),
    station ? `The station is ${station}.` : '',
    windHeightM
      ? `Winds at ${windHeightM} m are multiplied by ${short(factorTo10m(windHeightM))} to give those at 10 m, by the logarithmic law with a roughness length of ${ROUGHNESS_M} m.`
      : '',
  ]
    .filter(Boolean)
    .join(' ');
  const omitted = unusable
    ? `, and ${unusable} more that ${unusable > 1 ? 'are' : 'is'} missing or suspect`
    : '';
  const warnings = gathered(parts, (part) => part.warnings);
  const total = sum(all, ({ minute }) => minute?.usable ?? 1);
  const conflicts = sum(
    all,
    ({ endMs, minute }, i) => (minute?.conflicts ?? 0) + Number(endMs === all[i - 1]?.endMs),
  );
  // A few stamps repeat in any airport's log.
  if (conflicts > 0.1 * total)
    warnings.push(
      `The wind log has different winds for the same time in ${count(conflicts, 'place')}, which are averaged. Check that it is from one anemometer, and that its times have minutes. --wind-where chooses rows, and --wind-time the columns of time.`,
    );

  const { stuck, doubtful } = stuckSpans(all);
  const faults = [...stuck, ...(parts.length > 1 ? overlapsOfFiles(all) : [])];
  const blind = [...parts.flatMap((part) => part.blind), ...faults];
  if (faults.length)
    warnings.push(
      `Not used, since ${list(
        faults.map(({ why }) => why),
        3,
      )}.`,
    );
  const factor = factorTo10m(windHeightM ?? 10);
  const at10m = (each: Reading[]): Reading[] =>
    factor === 1 ? each : each.map((reading) => ({ ...reading, windMph: factor * reading.windMph }));
  const readings = outside(all, faults);
  if (!readings.length)
    throw new UsageError(
      `The wind log holds no wind: ${faults[0].why}. Use another log, or type the winds in the sheet.`,
    );
  return {
    paths,
    source,
    readings: at10m(readings),
    async readingsFor(spans) {
      if (!readings.some(({ minute }) => minute)) return at10m(readings);
      const wanted = new Set(spans.flatMap((span) => around(readings, span)));
      let found = readings.filter(({ minute }) => !minute);
      for (const part of parts)
        found = found.concat(
          await part.oneByOne(part.readings.filter((each) => each.minute && wanted.has(each))),
        );
      return at10m(merged(found));
    },
    blind,
    doubtful,
    notes: [
      `Wind log ${source} It has ${count(total, 'reading')}${omitted}.`,
      ...gathered(parts, (part) => part.notes),
    ],
    warnings,
  };
}
