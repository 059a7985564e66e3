import { fitEcho } from './gate.as';
import { floorOf } from './quality.as';
import { gate, GateFit, Parabola, Status } from './records.as';
import { get, set, toDb, useSpectrum } from './state.as';

// Loops over the gates of one beam. In JavaScript, compiling these would take longer than running them.
// `spectra` and `zeroBins` are a SpectrumSet's arrays, and `echoes` gives each gate's place in them, or −1, as i32.

/** Sets the floor of each gate that has an echo. */
export function findFloors(spectra: usize, count: i32, echoes: usize, gates: i32, floors: usize): void {
  for (let i = 0; i < gates; i++) {
    const echo = load<i32>(echoes + 4 * i);
    if (echo < 0) continue;
    useSpectrum(spectra + 24 * count * echo);
    set(floors, i, floorOf(count));
  }
}

function echolessStatus(power: f64): Status {
  return power == 0 ? Status.noSignal : power < Infinity ? Status.noiseOnly : Status.nonFinite;
}

/** Fits the gates listed in `window`. `columns` gets `rows` values of each field of a GateFit in turn. */
export function fitGates(
  spectra: usize,
  zeroBins: usize,
  count: i32,
  echoes: usize,
  powers: usize,
  steadies: usize,
  window: usize,
  rows: i32,
  parabolas: usize,
  columns: usize,
): void {
  const fields = (offsetof<GateFit>() / 8) as i32;
  for (let row = 0; row < rows; row++) {
    const i = load<i32>(window + 4 * row);
    const echo = load<i32>(echoes + 4 * i);
    for (let field = 0; field < fields; field++) set(changetype<usize>(gate), field, NaN);
    gate.powerDb = toDb(get(powers, i));
    if (echo < 0) {
      gate.status = echolessStatus(get(powers, i));
    } else {
      useSpectrum(spectra + 24 * count * echo);
      gate.steadyDb = toDb(get(steadies, i));
      gate.status = fitEcho(
        get(zeroBins, echo),
        changetype<Parabola>(parabolas + offsetof<Parabola>() * row),
      );
    }
    for (let field = 0; field < fields; field++)
      set(columns, field * rows + row, get(changetype<usize>(gate), field));
  }
}
