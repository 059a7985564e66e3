import { roughFloor, spectrumAt, type SpectrumSet } from '../spectrum/bands.js';

/** Puts a first estimate of the floor in `floors`, for each gate that `echo` gives a place in the set. */
export function findFloors(spectra: SpectrumSet, echo: Int32Array, floors: Float64Array): void {
  echo.forEach((place, gate) => place >= 0 && (floors[gate] = roughFloor(spectrumAt(spectra, place))));
}
