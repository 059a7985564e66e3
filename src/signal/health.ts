/** What the checks of the time series found in one recording. It is stored, and written to run.json. */
export interface RadarHealth {
  /** False if repairs were turned off, so that the faults are still in the spectra. */
  repaired: boolean;
}
