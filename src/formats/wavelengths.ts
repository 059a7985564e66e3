import { short } from '../text.js';

// The wavelengths of radars that see ground clutter. They are listed narrowly, so that a value in the wrong unit stands out.

/** Weather radars, from W band to L band. */
const WEATHER_CM = [0.25, 31];
/** UHF wind profilers: 902 to 928 MHz, and 400 to 500 MHz. */
const PROFILERS_CM = [
  [32.3, 33.3],
  [59, 76],
];

export const [SHORTEST_WAVELENGTH_CM] = WEATHER_CM;
export const LONGEST_WAVELENGTH_CM = Math.max(...PROFILERS_CM.flat());

/** Between the bands lie the wavelengths of X and C band in millimetres, such as 32 and 53. */
export function whyNotWavelength(wavelengthCm: number): string | undefined {
  const bands = [WEATHER_CM, ...PROFILERS_CM];
  if (bands.some(([least, most]) => wavelengthCm >= least && wavelengthCm <= most)) return undefined;
  const [weather, ...profilers] = bands.map((band) => band.join(' to '));
  return `${wavelengthCm} cm is not plausible: expected ${weather} cm, or a wind profiler's ${profilers.join(' or ')} cm; check the unit`;
}

/** A profiler's wavelength that the user gave is said back, since 33 could also be X band's in millimetres. */
export function profilerNotes(givenCm: number | undefined): string[] {
  if (givenCm === undefined || givenCm <= WEATHER_CM[1]) return [];
  return [
    `A wavelength of ${givenCm} cm is taken for a UHF wind profiler's. If you meant millimetres, give ${short(givenCm / 10, 5)}.`,
  ];
}
