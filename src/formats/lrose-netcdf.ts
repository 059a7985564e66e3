import { InputError } from '../errors.js';
import { namedArrays } from './arrays/cube.js';
import type { Hdf5File } from './arrays/hdf5-file.js';
import { checkCount, LIMITS } from './limits.js';
import { groupPulses } from './pulses/dwells.js';
import { GAP, PulseLog, TRANSIT } from './pulses/log.js';
import { ALTERNATION_NOTE, noSuchChannel, unevenPolarisation } from './pulses/polarisation.js';
import type { ReadOptions, Recording } from './recording.js';
import { asWritten, positive } from './scalars.js';

// The NetCDF-4 time series that LROSE's Ts2NetCDF writes.

const FILL = -9999;

export function isLroseNetcdf(file: Hdf5File): boolean {
  return file.arrays.some((array) => /^prt_[hv]c$/.test(array.name));
}

/**
 * There is no pulse counter, so lost pulses must show in the times. Times that came from TsArchive are whole
 * milliseconds: a loss then shows only across several pulses, and every one of those is marked.
 */
function lostBefore(timesS: ArrayLike<number>, stepsS: ArrayLike<number>): Uint8Array {
  const lost = new Uint8Array(timesS.length);
  const coarse = Array.prototype.every.call(
    timesS,
    (time: number) => Math.abs((((time - timesS[0]) * 1000 + 0.5) % 1) - 0.5) < 0.002,
  );
  for (let i = 1; i < timesS.length; i++) {
    const slackS = coarse ? Math.max(0.001 + 0.02 * stepsS[i], 0.5 * stepsS[i]) : 0.5 * stepsS[i];
    for (
      let lag = 1, expectedS = 0;
      lag <= Math.min(coarse ? 16 : 1, i) && (lag === 1 || !lost[i - lag + 1]);
      lag++
    ) {
      expectedS += stepsS[i - lag + 1];
      if (!(Math.abs(timesS[i] - timesS[i - lag] - expectedS) > slackS)) continue;
      lost.fill(1, i - lag + 1, i + 1);
      break;
    }
  }
  return lost;
}

export function lroseRecording(file: Hdf5File, options: ReadOptions): Recording {
  const has = (name: string): boolean => file.arrays.some((array) => array.name === name);
  const channel = options.channel ?? (has('IHc') ? 'h' : 'v');
  const suffix = `${channel.toUpperCase()}c`;
  if (!has(`I${suffix}`)) throw noSuchChannel(channel);
  const parts = namedArrays(`I${suffix},Q${suffix}`, file.arrays);
  const pulses = checkCount('pulses', parts[0].shape[0], LIMITS.pulses);
  const gates = checkCount('gates', parts[0].shape[1], LIMITS.gates);
  const [times, azimuths, elevations, prts, transits] = [
    'time_offset',
    'azimuth',
    'elevation',
    'prt',
    'antenna_transition',
  ].map((name) => file.numbers(`${name}_${channel}c`, pulses));
  if (times.length !== pulses || prts.length !== pulses) {
    throw new InputError(
      `time_offset_${channel}c and prt_${channel}c should each hold ${pulses} values. Run Ts2NetCDF again.`,
    );
  }
  const mode = String(file.attribute('proc_xmit_rcv_mode'));
  if (mode.includes('HHVV')) throw unevenPolarisation();
  // The label is often missing, but rows that are two PRTs apart show alternation by themselves.
  const doubled = Array.prototype.filter.call(
    prts,
    (prt: number, i: number) => (times[i + 8] - times[i]) / (8 * prt) > 1.6,
  ).length;
  const pulseStep = doubled > (pulses - 8) / 2 ? 2 : 1;

  const lost = lostBefore(
    times,
    Float64Array.from(prts, (prt) => prt * pulseStep),
  );
  const rayGates = file.numbers('n_gates_ray', pulses * 2);
  const known = (angle: number | undefined): number => (angle === undefined || angle === FILL ? NaN : angle);
  const log = new PulseLog(pulses);
  for (let i = 0; i < pulses; i++) {
    log.add({
      offset: i,
      counter: i,
      azimuthDeg: known(azimuths[i]),
      elevationDeg: known(elevations[i]),
      prtMs: 1000 * (positive(prts[i]) ?? NaN),
      gates: Math.min(gates, positive(rayGates[i]) ?? gates),
      flags: (lost[i] ? GAP : 0) | (transits[i] === 1 ? TRANSIT : 0),
    });
  }
  const ranges = Array.from(file.numbers('range', gates));
  const recording = groupPulses(log, {
    format: 'LROSE NetCDF',
    rangesM: (_, count) =>
      ranges.length === gates && ranges[gates - 1] > 0 ? ranges.slice(0, count) : undefined,
    readPulses(first, _step, count, length, target) {
      const block = { start: [first, 0], pulseAxis: 0, gateAxis: 1, pulses: count, gates: length };
      parts.forEach((array, part) => array.read(block, target, part));
      for (let i = 0; i < target.length; i += 2)
        if (target[i] === FILL && target[i + 1] === FILL) target[i] = NaN;
    },
  });
  for (const dwell of recording.dwells) dwell.pulseStep = pulseStep;
  if (pulseStep === 2) recording.notes.push(ALTERNATION_NOTE);
  const wavelengthCm =
    positive(Number(file.attribute('radar_wavelength_cm'))) ??
    positive(Number(file.attribute('cal_wavelength_cm')));
  return { ...recording, wavelengthCm: wavelengthCm && asWritten(wavelengthCm), dopplerSign: -1 };
}
