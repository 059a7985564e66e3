import { fail, type Field } from '../field.js';
import { formatParser } from '../time/stamp-format.js';
import { DATE_ORDERS, type DateOrder } from '../time/stamps.js';
import { zoneNamed } from '../time/zones.js';
import { SPEED_UNITS, type SpeedUnit } from './formats/titles.js';
import { STAMP_PLACES, type StampPlace } from './formats/format.js';

/** How wind logs are read, and matched to recordings. */
export interface WindOptions {
  windStation?: string;
  windColumn?: string;
  windUnit?: SpeedUnit;
  windScale?: number;
  windTime?: string;
  windTimeFormat?: string;
  windZone?: string;
  windForceZone?: string;
  windDates?: DateOrder;
  windStamp?: StampPlace;
  windWhere?: string;
  windDelimiter?: string;
  windHeaderRow?: number;
  windHeightM?: number;
  windWindowMin?: number;
  windGapMin?: number;
}

/** The gap is long enough for an hourly log, but not for one that has missed an hour. */
export const WIND_DEFAULTS = { windWindowMin: 10, windGapMin: 90 };

function checkZone(name: string): unknown {
  return (
    zoneNamed(name) ??
    fail(`"${name}" is not a zone: give an IANA name such as America/Chicago, or an offset such as UTC-6`)
  );
}

export const WIND_FIELDS: Record<keyof WindOptions, Field> = {
  windStation: { meaning: 'the station, if the log has several' },
  windColumn: { meaning: 'the title or number of the column of mean wind, or two components as U,V' },
  windUnit: { meaning: "the wind's unit, if the log states none", choices: SPEED_UNITS },
  windScale: {
    meaning: 'what to multiply its numbers by, such as 0.1 for tenths of the unit',
    range: [1e-4, 1e4],
  },
  windTime: { meaning: "the titles or numbers of the time's columns, such as Year,DOY,HHMM" },
  windTimeFormat: { meaning: "the format of those columns, such as '%Y %j %H%M'", check: formatParser },
  windZone: {
    meaning: "the log's time zone, if it states none, such as America/Chicago or UTC-6",
    check: checkZone,
  },
  windForceZone: { meaning: "the log's time zone, whatever it states", check: checkZone },
  windDates: { meaning: 'how to read a date such as 01/02/2024', choices: DATE_ORDERS },
  windStamp: { meaning: "where in its average a reading's time lies", choices: STAMP_PLACES },
  windWhere: {
    meaning: 'use only the rows with some value in a column, such as height=10',
    check: (text: string) => text.includes('=') || fail('give a column and its value, such as height=10'),
  },
  windDelimiter: {
    meaning: "what parts the log's cells: one character, tab or space",
    check: (text: string) => /^([^"]|tab|space)$/.test(text) || fail('give one character, tab or space'),
  },
  windHeaderRow: {
    meaning: "the row of the log's titles, or 0 if it has none",
    range: [0, 300],
    whole: true,
  },
  windHeightM: {
    meaning: "the anemometer's height, to convert its winds to 10 m",
    range: [0.5, 300],
    unit: 'm',
  },
  windWindowMin: { meaning: 'minutes of wind to average about a recording', range: [0.1, 1440], unit: 'min' },
  windGapMin: {
    meaning: 'most minutes between readings to interpolate across',
    range: [0, 1440],
    unit: 'min',
  },
};
