import { NWRT } from '../../../src/model/dc.js';
import { WIND, type Field } from '../../campaign/field.js';
import { RECORDING_FIELDS } from '../../campaign/recording-fields.js';
import { DEFAULT_SETTINGS, SETTING_FIELDS } from '../../campaign/settings.js';
import { RECORDING_FLAGS, switchFlag, valueFlags, type Flags } from '../flags.js';

export const counted = (meaning: string, least: number, most: number): Field => ({
  meaning,
  range: [least, most],
  whole: true,
});
export const needed = (flags: Flags): Flags =>
  Object.fromEntries(Object.entries(flags).map(([name, flag]) => [name, { ...flag, demandOption: true }]));
export const outFlag = (meaning: string): Flags => valueFlags({ out: { meaning } });

export const JOBS = valueFlags({ jobs: counted('worker threads (default: one for each core)', 1, 4096) });
export const JSON_OUTPUT = { json: switchFlag('print JSON') };
export const FORCE = { force: switchFlag('replace a file that exists') };
export const CONDITIONS = {
  foliage: { meaning: 'foliage label' },
  terrain: { meaning: 'terrain label' },
  windMph: WIND,
};
export const CONSTANTS = valueFlags({
  constants: { meaning: 'a constants.json (default: the published table)' },
});
export const RADAR = valueFlags(
  {
    prtMs: RECORDING_FIELDS.prtMs,
    wavelengthCm: RECORDING_FIELDS.wavelengthCm,
    pulses: counted('pulses in a dwell', 16, 2 ** 20),
  },
  NWRT,
);
export const READING = {
  ...valueFlags({ centreDeg: SETTING_FIELDS.centreDeg }, DEFAULT_SETTINGS),
  ...RECORDING_FLAGS,
};
