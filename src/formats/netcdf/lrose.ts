import { InputError, UsageError } from '../../errors.js';
import { median } from '../../statistics/descriptive.js';
import { namedArrays } from '../arrays/choose.js';
import type { ArrayFile } from '../arrays/stored-array.js';
import { checkCount, LIMITS } from '../limits.js';
import { findDwells } from '../pulses/dwells.js';
import { COHERED_NOTE, coheringNotes, needsCohering, rotate } from '../pulses/burst.js';
import { glimpseOf, readerOf } from '../pulses/group.js';
import { PulseLog, spread, TRANSIT } from '../pulses/log.js';
import { ONLY_V_NOTE, SZ_NOTE } from '../pulses/notes.js';
import { noSuchChannel, unevenPolarisation } from '../pulses/polarisation.js';
import type { ReadOptions, Recording } from '../recording.js';
import { asWritten, positive } from '../scalars.js';

// The NetCDF time series that LROSE's Ts2NetCDF writes. It has no pulse counter, so only the times show lost pulses.

/** LROSE's fill value, which it does not always declare. */
const FILL = -9999;

export function isLroseNetcdf(file: ArrayFile): boolean {
  return file.arrays.some((array) => /^prt_[hv]c$/.test(array.name));
}

function known(value: number | undefined): number {
  return value === undefined || value === FILL ? NaN : value;
}

/** 2 if the rows hold every second pulse. The mode's label is often missing, but rows two PRTs apart show it too. */
function sentPerRow(mode: string, timesS: ArrayLike<number>, prtS: (row: number) => number): number {
  const span = Math.min(12, timesS.length - 1);
  const ratios = spread(0, timesS.length - span, 200).map(
    (i) => (timesS[i + span] - timesS[i]) / (span * prtS(i + span)),
  );
  const ratio = median(ratios.filter((each) => each > 0 && each < Infinity));
  if (mode.includes('ALT_HV')) return Math.abs(ratio - 1) < 0.3 ? 1 : 2;
  return !/SIM_HV|SINGLE_POL|_ONLY/.test(mode) && Math.abs(ratio - 2) < 0.4 ? 2 : 1;
}

function logRows(
  file: ArrayFile,
  channel: 'h' | 'v',
  mode: string,
  pulses: number,
  gates: number,
): { log: PulseLog; sentPerPulse: number } {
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
  const statedS = Number(file.attribute('proc_prt_usec')) / 1e6;
  const prtS = (row: number): number => positive(prts[row]) ?? positive(statedS) ?? NaN;
  const sentPerPulse = sentPerRow(mode, times, prtS);
  const baseMs = 1000 * known(file.numbers('base_time', 1)[0]) || 0;
  const rayGates = file.numbers('n_gates_ray', pulses * 2);
  const log = new PulseLog(pulses);
  for (let i = 0; i < pulses; i++) {
    log.add({
      offset: i,
      counter: 0,
      timeMs: baseMs + 1000 * known(times[i]),
      azimuthDeg: known(azimuths[i]),
      elevationDeg: known(elevations[i]),
      prtMs: 1000 * sentPerPulse * prtS(i),
      gates: Math.min(gates, positive(rayGates[i]) ?? gates),
      flags: transits[i] === 1 ? TRANSIT : 0,
    });
  }
  return { log, sentPerPulse };
}

export function lroseRecording(file: ArrayFile, options: ReadOptions): Recording {
  const has = (name: string): boolean => file.arrays.some((array) => array.name === name);
  const mode = String(file.attribute('proc_xmit_rcv_mode'));
  if (mode.includes('HHVV')) throw unevenPolarisation();
  const channel = options.channel ?? (has('IHc') && !(mode.includes('V_ONLY') && has('IVc')) ? 'h' : 'v');
  const suffix = `${channel.toUpperCase()}c`;
  if (!has(`I${suffix}`) || (channel === 'v' && mode.includes('H_ONLY'))) throw noSuchChannel(channel);
  const parts = namedArrays(`I${suffix},Q${suffix}`, file.arrays);
  const pulses = checkCount('pulses', parts[0].shape[0], LIMITS.pulses);
  const gates = checkCount('gates', parts[0].shape[1], LIMITS.gates);
  const { log, sentPerPulse } = logRows(file, channel, mode, pulses, gates);
  const ranges = Array.from(file.numbers('range', gates));
  const rangesM = (_: number, count: number): number[] | undefined =>
    ranges.length === gates && ranges[gates - 1] > 0 ? ranges.slice(0, count) : undefined;
  const grouping = findDwells(log, { format: 'LROSE NetCDF', sentPerPulse, rangesM }, options);
  const { notes } = grouping.recording;
  if (!options.channel && channel === 'v') notes.push(ONLY_V_NOTE);

  const burstsDeg = file.numbers(`burst_arg_${channel}c`, pulses);
  const readerWith = (cohered: boolean): Recording['read'] =>
    readerOf(grouping, (first, _step, count, length, target) => {
      const block = { start: [first, 0], pulseAxis: 0, gateAxis: 1, pulses: count, gates: length };
      parts.forEach((array, part) => array.read(block, target, part));
      for (let i = 0; i < target.length; i += 2)
        if (target[i] === FILL && target[i + 1] === FILL) target.fill(NaN, i, i + 2);
      for (let i = 0; cohered && i < count; i++)
        rotate(
          target.subarray(2 * length * i, 2 * length * (i + 1)),
          (-known(burstsDeg[first + i]) * Math.PI) / 180,
        );
    });
  const hasBursts = burstsDeg.length === pulses && Array.from(burstsDeg, known).some(Number.isFinite);
  const phaseMode = String(file.attribute('proc_xmit_phase_mode'));
  const coded = /RANDOM|SZ/.test(phaseMode);
  let cohered = options.cohere === 'yes';
  if (cohered && !hasBursts)
    throw new UsageError(
      `It has no burst_arg_${channel}c, so the burst phase cannot be removed. Leave out --cohere.`,
    );
  if (cohered) notes.push(COHERED_NOTE);
  if (!options.cohere && hasBursts) {
    // The file does not say whether the phase was already removed, so the samples may overrule its label.
    cohered = needsCohering(coded, (removed) => glimpseOf(grouping, readerWith(removed)));
    notes.push(...coheringNotes(coded, cohered));
  } else if (!options.cohere && coded) {
    notes.push(
      `Its transmit phase changes from pulse to pulse, and with no burst_arg_${channel}c it cannot be removed here.`,
    );
  }
  if (phaseMode.includes('SZ')) notes.push(SZ_NOTE);

  const wavelengthCm =
    positive(Number(file.attribute('radar_wavelength_cm'))) ??
    positive(Number(file.attribute('cal_wavelength_cm')));
  return {
    ...grouping.recording,
    read: readerWith(cohered),
    wavelengthCm: wavelengthCm && asWritten(wavelengthCm),
    dopplerSign: -1,
  };
}
