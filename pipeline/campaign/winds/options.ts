import { fail, type Field } from '../field.js';
import { DATE_ORDERS, type DateOrder } from '../time/stamps.js';
import { zoneNamed } from '../time/zones.js';
import { SPEED_UNITS, type SpeedUnit } from './formats/columns.js';
import { STAMP_PLACES, type StampPlace } from './formats/format.js';

/** How wind logs are read, and matched to recordings. */
export interface WindOptions {
  windStation?: string;
  windColumn?: string;
  windUnit?: SpeedUnit;
  windZone?: string;
  windDates?: DateOrder;
  windStamp?: StampPlace;
  windHeightM?: number;
  windWindowMin?: number;
  windGapMin?: number;
}

/** The gap is long enough for an hourly log, but not for one that has missed an hour. */
export const WIND_DEFAULTS = { windWindowMin: 10, windGapMin: 90 };

export const WIND_FIELDS: Record<keyof WindOptions, Field> = {
  windStation: { meaning: 'the station, if the log has several' },
  windColumn: { meaning: 'the column of mean wind, if the log has several' },
  windUnit: { meaning: "the wind's unit, if the log states none", choices: SPEED_UNITS },
  windZone: {
    meaning: "the log's time zone, if it states none, such as America/Chicago or UTC-6",
    check: (name: string) =>
      zoneNamed(name) ??
      fail(`"${name}" is not a zone: give an IANA name such as America/Chicago, or an offset such as UTC-6`),
  },
  windDates: { meaning: 'how to read a date such as 01/02/2024', choices: DATE_ORDERS },
  windStamp: { meaning: "where in its average a reading's time lies", choices: STAMP_PLACES },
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
