// Pulse streams of every format from one list of pulses, for the tests of what all their readers must get right.
import { readAll, writeHdf5 } from './arrays.js';
import { iwrf, pack, radarKit, START_S, tsArchive } from './writers.js';

/** `count` simulated pulses of one gate, 0.8 ms apart at azimuth 40°, each with the fields that `change` returns. */
export function series(count, change = () => ({})) {
  return Array.from({ length: count }, (_, i) => ({
    azimuth: 40,
    counter: i,
    timeS: 0.0008 * i,
    h: [0.5, 0.25],
    ...change(i),
  }));
}

/** As Ts2NetCDF writes it. */
export function lroseNetcdf(path, pulses, { attributes = {}, startS = START_S, channel = 'h' } = {}) {
  const shape = [pulses.length, pulses[0].h.length / 2];
  const part = (at) => Float32Array.from(pulses.flatMap(({ h }) => [...h].filter((_, i) => i % 2 === at)));
  const column = (name, value) => [`${name}_${channel}c`, Float32Array.from(pulses, value)];
  const datasets = [
    [`I${channel.toUpperCase()}c`, part(0), shape],
    [`Q${channel.toUpperCase()}c`, part(1), shape],
    ['base_time', Float64Array.of(startS)],
    [`time_offset_${channel}c`, Float64Array.from(pulses, (pulse) => pulse.timeS)],
    column('azimuth', (pulse) => pulse.azimuth),
    column('prt', (pulse) => pulse.prtS ?? 0.0008),
    column('antenna_transition', (pulse) => pulse.transit ?? 0),
    ...(pulses[0].burstDeg === undefined ? [] : [column('burst_arg', (pulse) => pulse.burstDeg)]),
  ];
  return writeHdf5(path, datasets, { radar_wavelength_cm: 9.4, ...attributes });
}

/** RFC 3339, to the microsecond. */
export function datetime(timeS, startS = START_S) {
  const microseconds = Math.round(1e6 * timeS);
  const seconds = Math.floor(microseconds / 1e6);
  return `${new Date(1000 * (startS + seconds)).toISOString().slice(0, 19)}.${String(microseconds - 1e6 * seconds).padStart(6, '0')}Z`;
}

/** Writes a SigMF pair, and returns the path of its metadata. */
export function sigmfPair({ path, write }, global, captures, values) {
  const stem = path().split('/').at(-1);
  write(pack(values, 'Float32'), `${stem}.sigmf-data`);
  return write(
    JSON.stringify({ global: { 'core:datatype': 'cf32_le', ...global }, captures }),
    `${stem}.sigmf-meta`,
  );
}

/**
 * By format, a function that writes pulses into a temporary folder and reads them back whole. The header's PRT is the
 * first pulse's where the format has only one. `written` goes to the writer, and `options` to the reader.
 */
export function roundTrips(folder) {
  const { path, write } = folder;
  const writers = {
    IWRF: (pulses, written) => write(iwrf(pulses, written)),
    TsArchive: (pulses, written) => write(tsArchive(pulses, written)),
    RadarKit: (pulses, written) => write(radarKit(pulses, { prtS: pulses[0].prtS, ...written })),
    'LROSE NetCDF': (pulses, written) => lroseNetcdf(path(), pulses, written),
    SigMF: (pulses, written) => {
      const gates = pulses[0].h.length / 2;
      const captures = pulses.map((pulse, i) => ({
        'core:sample_start': i * gates,
        'core:datetime': datetime(pulse.timeS, written?.startS),
        'clutterfit:azimuth_deg': pulse.azimuth,
      }));
      const global = {
        'clutterfit:samples_per_pulse': gates,
        'radar:prf': pulses[0].prtS === 0 ? undefined : 1 / (pulses[0].prtS ?? 0.0008),
      };
      return sigmfPair(
        folder,
        global,
        captures,
        pulses.flatMap(({ h }) => [...h]),
      );
    },
  };
  const trip = (writer) => async (pulses, written, options) =>
    readAll(await writer(pulses, written), options);
  return Object.fromEntries(Object.entries(writers).map(([format, writer]) => [format, trip(writer)]));
}

export const lengths = ({ dwells }) => dwells.map((dwell) => dwell.pulses);
