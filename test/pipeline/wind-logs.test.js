import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import writeWorkbook from 'write-excel-file/node';
import { readWindLog } from '../../pipeline/campaign/winds/log.ts';
import { UsageError } from '../../src/errors.ts';
import { csv, describeWithSamples, sample, temporaryFolder } from '../support/files.js';
import { logReaders, MPH_PER_KNOT, MPH_PER_MPS, shown } from '../support/wind-logs.js';

const { path, write } = temporaryFolder();
const { read, refusal } = logReaders(write);

describeWithSamples('real logs', () => {
  const OPTIONS = {
    toa5: { windColumn: 'Spd40mN' },
    lcd_v1: { windZone: 'America/New_York' },
    lcd_v2: { windZone: '-06:00' },
  };
  test('give the winds that were worked out from their text', async () => {
    const rows = csv(sample('winds/expected.csv'));
    expect(rows.length).toBeGreaterThan(10);
    for (const file of new Set(rows.map((row) => row.file))) {
      const options = Object.entries(OPTIONS).find(([start]) => file.startsWith(start))?.[1] ?? {};
      const log = await readWindLog([sample(`winds/${file}`)], options);
      expect(log.warnings).toEqual([]);
      for (const row of rows.filter((each) => each.file === file)) {
        const found = log.readings.filter(({ endMs }) => endMs === Date.parse(row.utc_time));
        expect(found.map(({ windMph }) => (windMph / MPH_PER_MPS).toFixed(3))).toEqual([row.wind_mps]);
      }
    }
  });
});

describe('IEM ASOS', () => {
  const ROWS = `station,valid,sknt,sped,gust,metar
OUN,2024-06-01 13:55,8.00,9.20,20.00,KOUN 011355Z 18008G20KT
OKC,2024-06-01 13:52,30.00,34.50,M,KOKC 011352Z 18030KT
OUN,2024-06-01 13:15,M,M,25.00,KOUN 011315Z AUTO
oun,2024-06-01 12:55,6.00,6.90,null,KOUN 011255Z 18006KT
`;
  const LOCAL = ROWS.replaceAll(' 13:', ' 08:').replaceAll(' 12:', ' 07:');
  const station = { windStation: 'oun' };
  const WINDS = [
    ['2024-06-01T12:55', 2, 6],
    ['2024-06-01T13:55', 2, 8],
  ];

  test('is UTC if it states no zone, as its METAR text confirms', async () => {
    const log = await read(ROWS, station);
    expect(shown(log, MPH_PER_KNOT)).toEqual(WINDS);
    expect(log.notes.join()).toMatch(/1 more that is missing.*UTC is assumed, which its METAR text confirms/);
  });

  test.each([
    ['a preamble', `#DEBUG: Format Typ    -> comma\n#DEBUG: Time Zone     -> America/Chicago\n${LOCAL}`, {}],
    ["the time's title", LOCAL.replace('valid', 'valid(America/Chicago)').replaceAll(',', '\t'), {}],
    ['the flag', LOCAL, { windZone: 'America/Chicago' }],
    ['itself, not the flag', ROWS.replace('valid', 'valid(UTC)'), { windZone: 'Asia/Tokyo' }],
  ])('takes its zone from %s', async (_, content, options) => {
    expect(shown(await read(content, { ...station, ...options }), MPH_PER_KNOT)).toEqual(WINDS);
  });

  test.each([
    [LOCAL, station, /5 h behind those of its METAR text.*--wind-zone/],
    [ROWS, {}, /several stations: OUN and OKC.*--wind-station/],
    [ROWS, { windStation: 'TUL' }, /no station "TUL"/],
    [ROWS, { ...station, windColumn: 'gust' }, /not a mean wind/],
  ])('refusal %#', async (content, options, cause) => {
    expect(await refusal(content, options)).toMatch(cause);
  });
});

test('Mesonet files count minutes from their base time, and a glob joins them', async () => {
  const file = (base, rows) =>
    `  101 ! (c) Made up, for a test\n  4 ${base} 00 00 00\n STID  STNM  TIME   WSPD   WMAX   WS2M   TAIR\n${rows.join('\n')}\n`;
  write(file('2024 05 31', [' NRMN   121  1435    6.0    9.9    4.0   20.0']), 'net/a.mts');
  write(
    file('2024 06 01', [
      ' NRMN   121     0   -996    9.9    4.0   20.0',
      ' ACME   110     5    1.0    9.9    4.0   20.0',
      ' NRMN   121     5    7.5    9.9    5.0   -999',
    ]),
    'net/b.mdf',
  );
  const from = (options) => readWindLog([path('net/*.m??'), path('net/a.mts')], options);
  expect(shown(await from({ windStation: 'NRMN' }), MPH_PER_MPS)).toEqual([
    ['2024-05-31T23:55', 5, 6],
    ['2024-06-01T00:05', 5, 7.5],
  ]);
  await expect(from({})).rejects.toThrow(/several stations/);
  // ln(10 / 0.03) / ln(2 / 0.03) = 1.38323.
  const low = await from({ windStation: 'NRMN', windColumn: 'ws2m', windHeightM: 2 });
  expect(shown(low, MPH_PER_MPS)[0][2]).toBe(5.533);
});

describe('TOA5', () => {
  const LOG = `"TOA5","mast","CR1000","1","os","CPU:x.CR1","2","Table10"
"TIMESTAMP","RECORD","WS_ms_S_WVT","WindDir_D1_WVT","WS_ms_Max","U3"
"TS","RN","meters/second","Deg","meters/second","meters/second"
"","","WVc","WVc","Max","Max"
"2024-06-01 23:40:00",1,3.5,180,9,9
"2024-06-01 23:50:00",2,"NAN",180,9,9
"2024-06-01 24:00:00",3,-7999,180,9,9
"2024-06-02 00:10:00",4,4,180,9,9
`;
  const windZone = 'UTC-6';

  test('stamps end its averages', async () => {
    expect(shown(await read(LOG + LOG, { windZone }), MPH_PER_MPS)).toEqual([
      ['2024-06-02T05:40', 10, 3.5],
      ['2024-06-02T06:10', 10, 4],
    ]);
  });

  test.each([
    [LOG, {}, /does not state its time zone: give --wind-zone/],
    [LOG.replace('"Max","Max"', '"Max","Avg"'), { windZone }, /several winds: "WS_ms_S_WVT" and "U3"/],
    [LOG + LOG.replace('"RECORD",', ''), { windZone }, /Row 10 starts a table with other columns/],
    [LOG, { windZone, windColumn: 'U3' }, /not a mean wind/],
    [LOG.replaceAll('meters/second', '').replace('_ms_S_WVT', ''), { windZone }, /no unit.*--wind-unit/],
    [LOG, { windZone, windUnit: 'kt' }, /is in m\/s, but --wind-unit is kt/],
  ])('refusal %#', async (content, options, cause) => {
    expect(await refusal(content, options)).toMatch(cause);
  });
});

test('Global Hourly drops missing and suspect speeds, and knows its averages', async () => {
  const codes = [
    '999,9,V,0015,1',
    '270,1,N,9999,9',
    '270,1,N,0100,2',
    '270,1,N,0100,7',
    '999,9,C,0000,5',
    '270,3,R,0036,1',
  ];
  const rows = codes.map((code, hour) => `"007","2024-06-01T0${hour}:00:00","FM-15","${code}"\n`);
  expect(shown(await read(`"STATION","DATE","REPORT_TYPE","WND"\n${rows.join('')}`), MPH_PER_MPS)).toEqual([
    ['2024-06-01T00:00', 0, 1.5],
    ['2024-06-01T04:00', 0, 0],
    ['2024-06-01T05:00', 60, 3.6],
  ]);
});

describe('LCD', () => {
  const log = (station, speed) => `STATION,DATE,REPORT_TYPE,HourlyWindGustSpeed,HourlyWindSpeed,REM
${station},2024-07-01T12:52:00,FM-15,30,${speed},METAR KATL 011752Z 28010KT
${station},2024-07-01T13:52:00,FM-15,30,44s,
${station},2024-07-01T23:59:00,SOD  ,,55,
`;
  const windZone = 'America/New_York';

  test('is standard time in summer too, and its station shows its unit', async () => {
    expect(shown(await read(log('72219013874', 11), { windZone }))).toEqual([['2024-07-01T17:52', 2, 11]]);
    expect(shown(await read(log('USW00013874', 5.1), { windZone }), MPH_PER_MPS)[0][2]).toBe(5.1);
  });

  test('is checked against its METAR text', async () => {
    expect(await refusal(log('72219013874', 11))).toMatch(/suggests --wind-zone UTC-5/);
    expect(await refusal(log('72219013874', 11), { windZone: 'UTC-4' })).toMatch(/60 min behind/);
    expect(await refusal(log('USW00013874', 11), { windZone })).toMatch(/2.1 times the wind in its METAR/);
    expect(await refusal(log('USW00013874', 11), { windZone, windUnit: 'mph' })).toBe('accepted');
  });
});

describe('archives that are plain tables', () => {
  const WINDS = [
    ['2024-06-01T00:00', 0, 5],
    ['2024-06-01T02:00', 0, 0],
  ];
  test.each([
    [
      'NDBC',
      '#YY  MM DD hh mm WDIR WSPD GST\n#yr  mo dy hr mn degT m/s  m/s\n2024 06 01 02 00  MM  0.0  MM\n2024 06 01 01 00 999 99.0 99.0\n2024 06 01 00 00 200  5.0 19.0\n',
    ],
    ['NDBC', 'YYYY MM DD hh  WD WSPD GST\n2024 06 01 00 200  5.0 19.0\n2024 06 01 02 200  0.0 1.0\n'],
    [
      'ERA5',
      'valid_time,u10,v10,latitude,longitude\n2024-06-01 00:00:00,-3,4,35,-97\n2024-06-01 02:00:00,0,0,35,-97\n',
    ],
    [
      'NCEI GHCNh',
      'STATION|DATE|wind_speed|wind_speed_Measurement_Code|wind_speed_Quality_Code|wind_gust\nA|2024-06-01T00:00:00|5.0|N-Normal|5|9\nA|2024-06-01T01:00:00|7.0|N-Normal|2|9\nA|2024-06-01T01:30:00|7.0||K|9\nA|2024-06-01T02:00:00||C-Calm|1|\n',
    ],
    [
      'NCEI GHCNh',
      'Station_ID|Year|Month|Day|Hour|Minute|wind_speed|wind_speed_Quality_Code\nA|2024|06|01|00|00|5|\nA|2024|06|01|02|00|0|1\n',
    ],
  ])('%s is in m/s and UTC, whatever zone is given (%#)', async (format, content) => {
    const log = await read(content, { windZone: 'America/Chicago' });
    expect([log.source, shown(log, MPH_PER_MPS)]).toEqual([expect.stringContaining(format), WINDS]);
  });

  test('the points of a grid are not averaged', async () => {
    const grid =
      'valid_time,latitude,longitude,u10,v10\n2024-06-01 00:00,51,-0.25,3,4\n2024-06-01 00:00,51,0.25,6,8\n';
    expect(await refusal(grid)).toMatch(/several stations: 51,-0.25 and 51,0.25/);
    expect(shown(await read(grid, { windStation: '51,0.25' }), MPH_PER_MPS)[0][2]).toBe(10);
  });
});

describe('a plain table', () => {
  const WINDS = [
    ['2024-06-13T23:50', 0, 7.5],
    ['2024-06-14T00:00', 0, 8],
  ];
  const table = (header, first, second) => `${header}\n${first},7.5\n${second},8\n`;
  const CLEAN = table('time_utc,wind_mph', '2024-06-13 23:50', '2024-06-14 00:00');
  const stamped = (first, second) => table('Time (UTC),Wind Speed (mph)', first, second);

  test.each([
    ['ISO with offsets', table('time,wind_mph', '2024-06-13T18:50:00-05:00', '2024-06-14T00:00:00.000Z')],
    ['day first', stamped('13/06/2024 23:50', '14.6.2024 0:00')],
    ['month first, with AM and PM', stamped('6/13/24 11:50 PM', '6/14/24 12:00:00 a.m.')],
    ['named months', stamped('13-Jun-2024 23:50', '"Friday, June 14th, 2024 00:00"')],
    ['digits alone', stamped('202406132350', '20240614T000000Z')],
    ['Unix time', table('timestamp,wind_mph', 1718322600, 1718323200000)],
    ["a spreadsheet's count of days", stamped('45456.9930555556', '45457')],
    ['a bare date at midnight', stamped('2024-06-13 23:50', '2024-06-14')],
    ['abbreviated zones', table('time,wind_mph', '2024-06-13 18:50 CDT', '2024-06-13 18:00 CST')],
    ['date and time apart', table('Date,Time (GMT),windSpeedMph', '2024-06-13,23:50', '2024-06-13,24:00')],
    [
      'five columns of time',
      table('# Time zone: UTC\nyear,month,day,hour,minute,WS mph', '2024,6,13,23,50', '2024,6,14,0,0'),
    ],
    [
      'local time beside UTC',
      table(
        'local time,UTC,wind_mph',
        '2024-06-13 18:50,2024-06-13 23:50',
        '2024-06-13 19:00,2024-06-14 00:00',
      ),
    ],
    [
      'an offset in the title',
      table('"Date Time, GMT-05:00","Wind Speed, mph"', '2024-06-13 18:50', '2024-06-13 19:00'),
    ],
    [
      'gusts and directions',
      table(
        'utc,gust_mph,Max Wind (mph),wind_dir,wind_mph',
        '2024-06-13 23:50,20,20,90',
        '2024-06-14 00:00,20,20,90',
      ),
    ],
    ['a row of units', CLEAN.replace('time_utc,wind_mph', 'time,wind\nUTC,[mi/h]')],
    ['a rule under the header', CLEAN.replace('wind_mph', 'wind_mph\n--------,--------')],
    ['a rule over the units', CLEAN.replace('time_utc,wind_mph', 'time,wind\n---,---\nUTC,mph')],
    ['a dash for the time’s unit', CLEAN.replace('wind_mph', 'wind\n-,mph')],
    [
      'a title, a footer and missing codes',
      `Wind log,exported by time\n\n${CLEAN}2024-06-14 00:10,99.9\n2024-06-14 00:20,-9999\nEnd of file\n`,
    ],
    ['a suspect row', `${CLEAN.replace('mph', 'mph,quality')}2024-06-14 00:10,12,Suspect\n`],
    ['semicolons and decimal commas', CLEAN.replaceAll(',', ';').replace('7.5', '7,5')],
    [
      'UTF-16 with tabs',
      Buffer.from(`\ufeff${CLEAN.replaceAll(',', '\t').replaceAll('\n', '\r\n')}`, 'utf16le'),
    ],
  ])('gives the same winds with %s', async (_, content) => {
    expect(shown(await read(content))).toEqual(WINDS);
  });

  test('gives the same winds as a workbook with real dates', async () => {
    const rows = WINDS.map(([time, , mph]) => [
      { value: new Date(`${time}Z`), format: 'dd/mm/yyyy hh:mm' },
      { value: mph * 1.609344 },
    ]);
    const workbook = await writeWorkbook([[{ value: 'Time' }, { value: 'Wind (km/h)' }], ...rows]).toBuffer();
    expect(shown(await read(workbook, { windZone: 'UTC' }))).toEqual(WINDS);
  });

  test('settles day and month by midnight or by the flag, and never by a guess', async () => {
    const oneDay = stamped('02/03/2024 10:00', '02/03/2024 10:10');
    expect(await refusal(oneDay)).toMatch(
      /Row 2: day and month are ambiguous: "02\/03\/2024" could be 2 March or 3 February/,
    );
    expect(await refusal(stamped('02/03/2024 10:00', '03/03/2024 10:00'))).toMatch(/ambiguous/);
    expect(shown(await read(oneDay, { windDates: 'month-first' }))[0][0]).toBe('2024-02-03T10:00');
    expect(shown(await read(stamped('02/03/2024 23:50', '03/03/2024 00:00')))[0][0]).toBe('2024-03-02T23:50');
    expect(shown(await read(stamped('02/03/2024 23:50', '02/04/2024 00:00')))[0][0]).toBe('2024-02-03T23:50');
  });

  test('can be told that its stamps start averages', async () => {
    expect(shown(await read(CLEAN, { windStamp: 'start' }))[0]).toEqual(['2024-06-14T00:00', 10, 7.5]);
  });

  const local = (...times) => `time,wind_kt\n${times.map((time) => `2024-${time},5\n`).join('')}`;
  const chicago = { windZone: 'America/Chicago' };

  test('follows daylight saving, and sets aside the hour that it repeats', async () => {
    const night = ['00:30', '01:00', '01:30', '01:00', '01:30', '02:00'].map((clock) => `11-03 ${clock}`);
    const log = await read(local('03-10 01:59', '03-10 03:00', ...night), chicago);
    expect(shown(log).map(([time]) => time.slice(5))).toEqual([
      '03-10T07:59',
      '03-10T08:00',
      '11-03T05:30',
      '11-03T08:00',
    ]);
    expect([log.notes.join(), log.warnings]).toEqual([
      expect.stringMatching(/daylight saving repeats on 2024-11-03/),
      [],
    ]);
    expect((await read(local(...night.toSpliced(1, 2)), chicago)).warnings.join()).toMatch(
      /may not follow daylight saving/,
    );
  });

  test.each([
    [
      'an hour that never was',
      local('03-10 02:30'),
      chicago,
      /never happened in America\/Chicago.*--wind-zone UTC-6/,
    ],
    ['no zone', local('06-01 12:00'), {}, /give --wind-zone/],
    ['two zones', CLEAN.replace('time_utc', 'time (EST/EDT)'), {}, /give --wind-zone/],
    ['no unit', CLEAN.replace('wind_mph', 'wind'), {}, /"wind" has no unit/],
    ['only gusts', CLEAN.replace('wind_mph', 'wind_gust_mph'), {}, /"wind_gust_mph", are not means/],
    ['mixed orders', stamped('13/06/2024 23:50', '06/14/2024 00:00'), {}, /has the day first, but/],
    ['dates alone', stamped('2024-06-13', '2024-06-14'), {}, /no time of day/],
    ['an unquoted decimal comma', CLEAN.replace('7.5', '7,5'), {}, /Row 2 has 3 cells/],
    ['no time', 'x,wind_mph\n1,2\n', {}, /which columns hold the date and time/],
    ['nothing', '', {}, /It is empty/],
  ])('is refused for %s', async (_, content, options, cause) => {
    expect(await refusal(content, options)).toMatch(cause);
  });
});

test('a mutated log gives plausible readings or a clear error', async () => {
  const logs = [
    'station,valid,sknt,metar\nA,2024-06-01 13:55,8,KOUN 011355Z 18008KT\nA,2024-06-01 14:55,9,M\n',
    ' 101\n 1 2024 06 01 00 00 00\n STID STNM TIME WSPD\n NRMN 121 5 6.0\n NRMN 121 10 6.5\n',
    'TOA5,m\nTIMESTAMP,WS\nTS,m/s\n,Avg\n2024-06-01 10:00:00,3\n2024-06-01 10:10:00,4\n',
    'STATION,DATE,WND\n7,2024-06-01T00:00:00,"999,9,V,0015,1"\n',
    'STATION,DATE,HourlyWindSpeed,REM\n7,2024-06-01T00:00:00,9,010000Z 28008KT\n',
    'date;time;wind (kt)\n13/06/2024;10:00;7,5\n13/06/2024;10:10;8\n',
  ];
  const edits = fc.array(fc.tuple(fc.nat(90), fc.constantFrom('', ...',;\t"\n\0-.:09 é#')), {
    minLength: 1,
    maxLength: 4,
  });
  const property = fc.asyncProperty(fc.constantFrom(...logs), fc.noBias(edits), async (log, changes) => {
    const mutated = changes.reduce((text, [at, char]) => text.slice(0, at) + char + text.slice(at + 1), log);
    const outcome = await read(mutated, { windZone: 'UTC' }).catch((error) => error);
    if (outcome instanceof Error) return void expect(outcome).toBeInstanceOf(UsageError);
    expect(
      outcome.readings.every(
        ({ startMs, endMs, windMph }) => startMs <= endMs && windMph >= 0 && windMph <= 150,
      ),
    ).toBe(true);
  });
  await fc.assert(property, { seed: 1, numRuns: 400 });
});

describe('a table in other spellings', () => {
  const CHICAGO = { windZone: 'America/Chicago' };

  test.each([
    ['time (UTC+5.5),wind_mph\n2024-06-01 23:30,8', {}],
    ['time_utc_minus_5,wind_mph\n2024-06-01 13:00,8', {}],
    ['Time zone: UTC-6 with no daylight saving\ntime,wind_mph\n2024-06-01 12:00,8', {}],
    ['Time zone: UTC-6 with daylight saving\ntime,wind_mph\n2024-06-01 13:00,8', CHICAGO],
    ['Time zone: (UTC-06:00) Central Time\ntime,wind_mph\n2024-06-01 13:00,8', CHICAGO],
    ['Time zone: local (not UTC)\ntime,wind_mph\n2024-06-01 13:00,8', CHICAGO],
    ['date,time,AM/PM,wind_mph\n2024-06-01,1:00,PM,8', CHICAGO],
    ['date,time,wind_mph\n2024-06-01,1:00 p,8', CHICAGO],
    ['date,time,wind_mph\n20240601,1300,8', CHICAGO],
    ['time_utc,WG (mph),wind at 10 m (mph)\n2024-06-01 18:00,20,8', {}],
  ])('%j is 8 mph at 18:00 UTC', async (content, options) => {
    expect(shown(await read(content, options))).toEqual([['2024-06-01T18:00', 0, 8]]);
  });

  test.each(['wind (0.1 m/s)', 'wind in tenths of knots', 'wind (m/s x 10)', 'wind\n,m/s x10'])(
    '%j is not taken for whole units',
    async (title) => {
      const content = `time_utc,${title}\n2024-06-01 18:00,35`;
      expect(await refusal(content)).toMatch(/a fraction of its unit/);
    },
  );
});
