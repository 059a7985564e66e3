import {
  LONGEST_WAVELENGTH_CM,
  SHORTEST_WAVELENGTH_CM,
  whyNotWavelength,
} from '../../src/formats/wavelengths.js';
import type { RecordingOptions } from './campaign.js';
import { fail, given, type Field } from './field.js';
import { READER_FIELDS } from './reader-fields.js';

export const RECORDING_FIELDS: Record<keyof RecordingOptions, Field> = {
  ...READER_FIELDS,
  wavelengthCm: {
    meaning: 'radar wavelength',
    range: [SHORTEST_WAVELENGTH_CM, LONGEST_WAVELENGTH_CM],
    unit: 'cm',
    check(wavelengthCm: number) {
      const why = whyNotWavelength(wavelengthCm);
      if (why) fail(why);
    },
  },
  rangeMinKm: { meaning: 'use gates from this range', range: [0, 1000], unit: 'km' },
  rangeMaxKm: { meaning: 'use gates up to, not including, this range', range: [0, 1000], unit: 'km' },
  azimuthMinDeg: { meaning: 'use beams from this azimuth, clockwise', range: [-360, 360], unit: 'deg' },
  azimuthMaxDeg: { meaning: 'use beams up to, not including, this azimuth', range: [-360, 360], unit: 'deg' },
  firstGateM: {
    meaning: 'range of gate 0 (0 if only the spacing is given)',
    range: [-100_000, 1_000_000],
    unit: 'm',
  },
  gateSpacingM: { meaning: 'distance between gates', range: [0.0001, 10_000], unit: 'm' },
  firstAzimuthDeg: { meaning: 'azimuth of beam 0', range: [-360, 360], unit: 'deg' },
  beamStepDeg: {
    meaning: 'turn from one beam to the next (1 if the file has no angles)',
    range: [-90, 90],
    unit: 'deg',
  },
  centreAzimuthDeg: { meaning: 'broadside, if not the middle of the scan', range: [-360, 360], unit: 'deg' },
  sweep: { meaning: 'use only this sweep, from 0', range: [0, 100_000], whole: true },
  noiseDb: {
    meaning: 'receiver noise, 10 log10 of mean I² + Q², if not to be measured',
    range: [-700, 700],
    unit: 'db',
  },
  dopplerSign: {
    meaning: '1 if positive frequency is away from the radar, else -1; it only mirrors plots',
    range: [-1, 1],
    whole: true,
    check: (sign: number) => sign || fail('it must be 1 or -1'),
  },
};

export function recordingOptionsOf(args: RecordingOptions): RecordingOptions {
  return given<RecordingOptions>(args, RECORDING_FIELDS);
}
