import { NWRT } from '../../../src/model/dc.js';
import { WIND, type Field } from '../../campaign/field.js';
import { RECORDING_FIELDS } from '../../campaign/recording-fields.js';
import { DEFAULT_SETTINGS, SETTING_FIELDS } from '../../campaign/settings.js';
import { JOB_FIELDS } from '../../run/executors/local.js';
import { RECORDING_FLAGS, switchFlag, valueFlags, type Flag } from '../flags.js';

export { needed } from '../flags.js';

type NumberField = Field & Required<Pick<Field, 'range'>>;

/** Shows the compiler that a field from one of the tables is a number. */
export function numeric(field: Field): NumberField {
  if (!field.range) throw new TypeError(`The field "${field.meaning}" is not a number.`);
  return field as NumberField;
}

export function counted(meaning: string, least: number, most: number): NumberField {
  return { meaning, range: [least, most], whole: true };
}

export function outFlag(meaning: string): { out: Flag<string | undefined> } {
  return valueFlags({ out: { meaning } });
}

export const JOBS = valueFlags(JOB_FIELDS);
export const JSON_OUTPUT = { json: switchFlag('print JSON') };
export const FORCE = { force: switchFlag('replace a file that exists') };
export const CONDITIONS = {
  foliage: { meaning: 'foliage label' },
  terrain: { meaning: 'terrain label' },
  windMph: numeric(WIND),
};
export const CONSTANTS = valueFlags({
  constants: { meaning: 'a constants.json (default: the published table)' },
});
export const RADAR = valueFlags(
  {
    prtMs: numeric(RECORDING_FIELDS.prtMs),
    wavelengthCm: numeric(RECORDING_FIELDS.wavelengthCm),
    pulses: counted('pulses in a dwell', 16, 2 ** 20),
  },
  NWRT,
);
export const READING = {
  ...valueFlags({ centreDeg: numeric(SETTING_FIELDS.centreDeg) }, DEFAULT_SETTINGS),
  ...RECORDING_FLAGS,
};
