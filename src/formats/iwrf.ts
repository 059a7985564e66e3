import { InputError } from '../errors.js';
import { scanPackets, type Metadata } from './iwrf/packets.js';
import { readPulse, type Decoding } from './iwrf/samples.js';
import { groupPulses, pulseByPulse } from './pulses/dwells.js';
import { HORIZONTAL } from './pulses/log.js';
import {
  noSuchChannel,
  polarisationOf,
  unevenPolarisation,
  unmarkedAlternation,
} from './pulses/polarisation.js';
import type { Reader } from './recording.js';
import { asWritten, evenRanges, positive } from './scalars.js';
import { USUAL_SATURATION_DBM } from './sigmet-float.js';

/** By xmit_rcv_mode, the channel that holds co-polar H and co-polar V. */
// prettier-ignore
const CHANNELS: Record<number, { h?: number; v?: number } | undefined> = {
  1: { h: 0 }, 2: { h: 0, v: 0 }, 3: { h: 0, v: 0 }, 4: { h: 0, v: 1 }, 5: { h: 0, v: 1 }, 6: { h: 0, v: 1 },
  7: { h: 0 }, 8: { v: 1 }, 10: { v: 0 },
};
const ALTERNATING_MODES = [2, 3, 4];
const [SIMULTANEOUS, SWAPPED_RECEIVERS, HHVV] = [5, 6, 9];
const [RANDOM_PHASE, SZ_PHASE] = [2, 3];

function wavelengthOf(metadata: Metadata): number | undefined {
  const lists = [metadata.wavelengthCm, metadata.calibrationWavelengthCm, metadata.rvpWavelengthCm];
  const [first, ...later] = lists.find((values) => positive(values?.[0])) ?? [];
  const other = later.find((value) => Math.abs(value / first - 1) > 1e-4);
  if (other) {
    throw new InputError(
      `Its wavelength changes from ${asWritten(first)} to ${asWritten(other)} cm. With frequency hopping the pulses are not coherent: record at one frequency.`,
    );
  }
  return first && asWritten(first);
}

export const read: Reader = (source, { options }) => {
  const { littleEndian, log, metadata, geometries, otherRadars, uncohered } = scanPackets(source);
  const [mode, otherMode] = metadata.mode ?? [];
  if (otherMode)
    throw new InputError(
      `Its transmit and receive mode changes from ${mode} to ${otherMode}. Split the file there.`,
    );
  if (mode === HHVV) throw unevenPolarisation();
  const together = mode === SIMULTANEOUS || mode === SWAPPED_RECEIVERS;
  const polarisation = mode === SIMULTANEOUS ? 'fixed' : polarisationOf(log);
  if (
    log.length > 1 &&
    polarisation !== 'alternates' &&
    [...ALTERNATING_MODES, SWAPPED_RECEIVERS].includes(mode)
  )
    throw unmarkedAlternation();

  const available = geometries.reduce((least, geometry) => Math.min(least, geometry.channels), 4);
  const switching = polarisation !== 'fixed' && available === 1;
  const channels = switching ? CHANNELS[2] : CHANNELS[mode];
  const wanted = options.channel ?? (channels && channels.h === undefined ? 'v' : 'h');
  const channel = (channels ?? { h: 0, v: 1 })[wanted];
  if (channel === undefined || (mode === SWAPPED_RECEIVERS ? 1 : channel) >= available)
    throw noSuchChannel(wanted);

  const phaseMode = metadata.phaseMode?.[0];
  const coded = uncohered && (phaseMode === RANDOM_PHASE || phaseMode === SZ_PHASE);
  const decoding: Decoding = {
    littleEndian,
    saturationDbm: metadata.saturationDbm?.[0] ?? USUAL_SATURATION_DBM,
    cohere: options.cohere === 'yes' ? 'always' : coded && !options.cohere ? 'marked' : 'never',
  };
  const recording = groupPulses(log, {
    format: 'IWRF',
    sent: together ? undefined : wanted,
    rangesM: (geometry, gates) =>
      evenRanges(geometries[geometry].firstRangeM, geometries[geometry].spacingM, gates),
    readPulses: pulseByPulse((pulse, row) => {
      const swapped = mode === SWAPPED_RECEIVERS && !(log.flags[pulse] & HORIZONTAL);
      readPulse(source, log.offset[pulse], swapped ? 1 - channel : channel, decoding, row);
    }),
  });
  if (!options.channel && wanted === 'v') recording.notes.push('It has only a V channel, which is used.');
  if (otherRadars) recording.notes.push("It mixes several radars; only the first pulse's is used.");
  if (decoding.cohere !== 'never') recording.notes.push('The burst phase was removed from the samples.');
  if (phaseMode === SZ_PHASE)
    recording.notes.push('It is SZ phase coded: second-trip echo can raise the floor.');
  return { ...recording, wavelengthCm: wavelengthOf(metadata), dopplerSign: -1 };
};
