import { expect, test } from 'vitest';
import { readWindLog } from '../../pipeline/campaign/winds/log.ts';
import { arrayFixture, writeHdf5 } from '../support/arrays.js';
import { temporaryFolder } from '../support/files.js';
import { MPH_PER_MPS, shown } from '../support/wind-logs.js';

const { path } = temporaryFolder();
const series = (name, values, attributes) => [
  name,
  Float64Array.from(values),
  [values.length],
  { dimensions: ['time'], ...attributes },
];
const speed = (name, values, attributes) => series(name, values, { units: 'm s-1', ...attributes });
const time = (attributes) =>
  series('time', [0, 10, 20], { units: 'minutes since 2024-06-01 06:00 -06:00', ...attributes });
const winds = async (datasets, options = {}) =>
  shown(await readWindLog([await writeHdf5(path(), datasets)], options), MPH_PER_MPS);
const WINDS = [
  ['2024-06-01T12:00', 0, 5],
  ['2024-06-01T12:20', 0, 10],
];

test.each([
  [
    'its standard name',
    speed('a', [5, -1, 10], { standard_name: 'wind_speed', _FillValue: -1 }),
    speed('b', [9, 9, 9], { standard_name: 'wind_speed', cell_methods: 'time: maximum' }),
    speed('c', [1, 1, 1], { standard_name: 'sea_water_speed' }),
  ],
  [
    'components, which may be packed',
    speed('a', [-30, NaN, 60], { standard_name: 'eastward_wind', scale_factor: 0.1 }),
    speed('b', [4, 4, -8], { standard_name: 'northward_wind' }),
  ],
  [
    "ERA5's names",
    speed('u10', [3, NaN, 6], { standard_name: 'unknown' }),
    speed('v10', [4, 4, 8], { standard_name: 'unknown' }),
  ],
  [
    "ARM's names and flags",
    speed('wspd_vec_mean', [4, 4, 4]),
    speed('wspd_arith_mean', [5, 7, 10]),
    series('qc_wspd_arith_mean', [0, 4, 0]),
  ],
])('a wind in NetCDF is found by %s', async (_, ...datasets) => {
  expect(await winds([time(), ...datasets], { windZone: 'Asia/Tokyo' })).toEqual(WINDS);
});

test("the time's bounds give the averages", async () => {
  const bounds = ['limits', Float64Array.of(0, 10, 10, 20, 20, 30), [3, 2], { dimensions: ['time', 'side'] }];
  expect((await winds([time({ bounds: 'limits' }), bounds, speed('wspd', [5, 6, 7])]))[0]).toEqual([
    '2024-06-01T12:10',
    10,
    5,
  ]);
});

test('one of several heights must be chosen', async () => {
  const mast = [
    time(),
    ['height', Float64Array.of(2, 10), [2]],
    ['wspd', Float64Array.of(1, 2, 3, 5, NaN, 10), [2, 3], { dimensions: ['height', 'time'], units: 'm/s' }],
  ];
  await expect(winds(mast)).rejects.toThrow('--wind-column 3 for "wspd [height 10]"');
  expect(await winds(mast, { windColumn: '3' })).toEqual(WINDS);
});

test('a classic file with no wind is refused, with its variables', async () => {
  await expect(readWindLog([arrayFixture('cdf1.nc')], {})).rejects.toThrow(
    /winds along one time.*Its variables are/,
  );
});
