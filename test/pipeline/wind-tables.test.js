import fc from 'fast-check';
import { strToU8, zipSync } from 'fflate';
import { DateTime } from 'luxon';
import { describe, expect, test } from 'vitest';
import { tableOf, worksheetsOf } from '../../pipeline/campaign/sheet/workbook.ts';
import { formatParser } from '../../pipeline/campaign/time/stamp-format.ts';
import { UsageError } from '../../src/errors.ts';
import { temporaryFolder } from '../support/files.js';
import { logReaders, MPH_PER_KNOT, MPH_PER_MPS, shown } from '../support/wind-logs.js';

const { write } = temporaryFolder();
const { read, refusal } = logReaders(write);
const CHICAGO = { windZone: 'America/Chicago' };
const UTC = { windZone: 'UTC' };
const EIGHT = ['2024-06-01T18:00', 0, 8];

describe('a table that shows its wind and time', () => {
  test.each([
    ['components', 'time_utc,U (mph),V (mph),W (mph)\n2024-06-01 18:00,-4.8,6.4,1'],
    ['CF components', 'time_utc,northward_wind (mph),eastward_wind (mph)\n2024-06-01 18:00,-4.8,-6.4'],
    ['a speed beside components', 'time_utc,u (mph),v (mph),WS (mph),ustar (mph)\n2024-06-01 18:00,1,2,8,1'],
    ['spaces', '# date time_utc wind (mph) gust\n2024-06-01   18:00  8  20'],
    [
      'spaces within a stamp',
      'station station_name time(UTC) wind_mph\nOKC OKLAHOMA_CITY 2024-06-01 18:00 8',
    ],
    [
      'spaces within titles',
      'Time (UTC)        Wind Speed (mph)  Wind Dir\n2024-06-01 18:00  8                 180',
    ],
    ['three header rows', 'Time,Wind,Wind\nUTC,Gust,Mean\n,mph,mph\n2024-06-01 18:00,20,8'],
    [
      'Davis',
      '\t\tWind\tWind\tHi\nDate\tTime\tSpeed\tRun\tSpeed\n06/01/24\t1:00 p\t8\t1\t20',
      { ...CHICAGO, windUnit: 'mph', windDates: 'month-first' },
    ],
    [
      'Davis, in spaces',
      '                   Wind    Hi\n  Date    Time    Speed Speed\n-----\n 6/01/24  1:00p     8.0  20.0',
      { ...CHICAGO, windUnit: 'mph', windDates: 'month-first' },
    ],
    ["a spreadsheet's date", 'date,time,wind_mph,Temp H,Amps\n45444,1:00 PM,8,20,1', CHICAGO],
    ['a date and an hour', 'date,hour,wind_mph\n2024-06-01,13,8', CHICAGO],
    ['a day of the year', 'Year,DOY,HHMM,wind_mph\n2024,153,800,8', { windZone: 'UTC-10' }],
    ['"Minutes"', 'Year,Month,Day,Hour,Minutes,wind_mph\n2024,6,1,23,30,8', { windZone: '+05:30' }],
    ['"Min Temp"', 'Year,Month,Day,Hour,Min Temp,wind_mph\n2024,6,1,18,25,8', UTC],
    ['the time of a gust', 'Zeit der Böe,Zeit,wind_mph\n2024-06-01 17:23,2024-06-01 18:00,8', UTC],
    ['LST', 'Date/Time (LST),wind_mph\n2024-06-01 12:00,8', CHICAGO],
    ['a column of zones', 'time,Time zone,wind_mph\n2024-06-01 18:00,UTC,8', CHICAGO],
    ['a column of offsets', 'time,utc_offset,wind_mph\n2024-06-01 20:00,2,8', CHICAGO],
    ["the station's zone beside UTC", 'time_utc,timezone,wind_mph\n2024-06-01 18:00,Asia/Tokyo,8'],
    [
      "Open-Meteo's one offset, and its second table",
      'latitude,utc_offset_seconds,timezone\n35,-21600,America/Chicago\n\ntime,wind_speed_10m (mp/h)\n2024-06-01T12:00,8\n\ntime,rain_sum (mm)\n2024-06-01,30',
    ],
    [
      'a zone that is only mentioned',
      'Time zone: Central (add 6 hours for UTC)\ntime,wind_mph\n2024-06-01 12:00,8',
      { windZone: 'UTC-6' },
    ],
    ['a zone in a sentence', 'All times are UTC, winds in mph\ntime,wind_mph\n2024-06-01 18:00,8'],
    ['a zone that is wrong', 'time,wind_mph\n2024-06-01T13:00Z,8', { windForceZone: 'America/Chicago' }],
    ['tenths', 'time_utc,wind (0.1 mph)\n2024-06-01 18:00,80', { windScale: 0.1 }],
    [
      'several heights',
      'time_utc,height,wind_mph\n2024-06-01 18:00,2,5\n2024-06-01 18:00,10.0,8',
      { windWhere: 'height=10' },
    ],
    ['an odd delimiter', 'time_utc~wind_mph\n2024-06-01 18:00~8', { windDelimiter: '~' }],
    [
      'a short header',
      'time wind\na 2024-06-01T18:00Z 8',
      { windHeaderRow: 0, windTime: '2', windColumn: '3', windUnit: 'mph' },
    ],
    [
      'no year',
      'day,hhmm,wind_mph\n153,1800,8',
      { ...UTC, windTime: '=2024,day,2', windTimeFormat: '%Y %j %H%M' },
    ],
  ])('is read with %s', async (_, content, options) => {
    expect(shown(await read(content, options))).toEqual([EIGHT]);
  });

  const evening = (header, row) =>
    [header, ...[18, 19, 20].map((hour, i) => `${row(hour, (hour + 5) % 24)},${i + 1}`)].join('\n');
  test.each([
    evening('Date,Time,Time (UTC),wind_mph', (local, utc) => `2024-06-01,${local}:00,${utc}:00`),
    evening(
      'Date,Time,Time (UTC),wind_mph',
      (local, utc) => `2024-06-0${utc > 9 ? 1 : 2},${local}:00,${utc}:00`,
    ),
    evening('date,time_utc,wind_mph', (local) => `2024-06-01,${local + 5}:00`),
    evening('date,time_utc,wind_mph', (local, utc) => `2024-06-0${utc > 9 ? 1 : 2},${local + 5}:00`),
    evening('date,time_utc,wind_mph', (_, utc) => `2024-06-0${utc > 9 ? 1 : 2},${100 * utc}`).replace(
      'time_utc',
      'HHMM (UTC)',
    ),
    evening('time_utc,wind_mph', (_, utc) => `24-06-0${utc > 9 ? 1 : 2} ${utc}:00`),
  ])('keeps its date in step with its time of day in %j', async (content) => {
    expect(shown(await read(content)).map(([time]) => time.slice(0, 13))).toEqual([
      '2024-06-01T23',
      '2024-06-02T00',
      '2024-06-02T01',
    ]);
  });

  test('may have quoted lines that cross the pieces in which it is read', async () => {
    const rows = Array.from(
      { length: 3000 },
      (_, i) => `${1.7e9 + 60 * i},${i % 7},"${'a,\r\n'.repeat(9)}"\r\n`,
    );
    const { readings } = await read(`time,wind_mph,remark\r\n${rows.join('')}`);
    expect(readings.map(({ windMph }) => windMph)).toEqual(rows.map((_, i) => i % 7));
  });
});

describe('a table that leaves a doubt', () => {
  test.each([
    'ustar (m/s)',
    'Raffica (km/h)',
    'Windstoot (m/s)',
    'U (m/s)',
    'Wind min (kt)',
    'Wind speed 3 s (kt)',
    'gust\nUTC,mph',
  ])('is asked about its only speed, %j', async (title) => {
    const message = await refusal(`timestamp,${title}\n2024-06-01 18:00,20`, UTC);
    expect(message).toMatch(/--wind-column.*\n {4}1 {2}timestamp.* 2024-06-01 18:00\n {4}2 .* 20$/s);
  });

  test.each([
    ['time_utc,wind_mph,Byvind (mph)\n2024-06-01 18:00,8,20', {}, '--wind-column 2 for', { windColumn: '2' }],
    [
      'time_utc,u_mph,v_mph\n2024-06-01 18:00,4.8,6.4',
      { windColumn: 'u_mph' },
      '--wind-column 2,3 for',
      { windColumn: '2,3' },
    ],
    [
      'time,speed,speed\n2024-06-01T18:00Z,20,8',
      { windColumn: 'speed', windUnit: 'mph' },
      'number: 2 or 3',
      { windColumn: '3' },
    ],
    ['time_utc,wind_mph\n24-06-01 18:00,8', {}, 'or year-first', { windDates: 'year-first' }],
    [
      'Time zone: Central, 5 hours behind UTC\ntime,wind_mph\n2024-06-01 13:00,8',
      {},
      'give --wind-zone',
      CHICAGO,
    ],
    [
      'date,time,wind_mph\n2024-06-01,23.50,8',
      { windZone: '+05:30' },
      '--wind-time-format',
      { windTime: 'date,time', windTimeFormat: '%Y-%m-%d %H' },
    ],
    [
      'Date,Time,Time (UTC),wind_mph\n2024-06-02,03:00,18:00,8',
      {},
      'Give --wind-time',
      { windTime: '1,2', windZone: 'JST' },
    ],
  ])('%j is refused, with flags that work', async (content, options, offer, answer) => {
    expect(await refusal(content, options)).toContain(offer);
    expect(shown(await read(content, { ...options, ...answer }))).toEqual([EIGHT]);
  });

  test('may have a column that looks like a gust, by number and with a warning', async () => {
    const log = await read('time_utc,max\n2024-06-01 18:00,8', { windColumn: '2', windUnit: 'mph' });
    expect([shown(log), log.warnings]).toEqual([[EIGHT], [expect.stringMatching(/"max" is a gust/)]]);
  });
});

test.each([
  ['%Y %j %H%M', '2024 60 5', '2024-02-29T00:05:00'],
  ['%Y,%j,%H%M', '2024 366 2400', '2025-01-01T00:00:00'],
  ['%Y %j', '2024 60.75', '2024-02-29T18:00:00'],
  ['%y%m%d %H%M%S', '240601 93005', '2024-06-01T09:30:05'],
  ['%y%m%d%H%M', '2406010930', '2024-06-01T09:30:00'],
  ['%Y-%m-%d %M', '2024-06-01 750', '2024-06-01T12:30:00'],
  ['%* %d%b%y:%I:%M %p', 'Sat 01JUN24:12:30 am', '2024-06-01T00:30:00'],
  ['hours since 1900-01-01', '1090608.5', '2024-06-01T00:30:00'],
  ['%Y %j %H%M', '2023 366 0', undefined],
  ['%Y %j %H%M', '2024 1 1260', undefined],
  ['%Y %m %d', '2024 6 31', undefined],
])('the format %j reads %j', (format, text, time) => {
  const stamp = formatParser(format)(text);
  expect(stamp && stamp.day['day-first'] + stamp.clockMs).toBe(time && Date.parse(`${time}Z`));
});

test.each(['%H:%M', 'yyyy-MM-dd', '%Y %j %Q', '%Y %j %H %H'])('the format %j is refused', (format) => {
  expect(() => formatParser(format)).toThrow(/The codes are/);
});

test("a workbook's cells are read as they are shown", async () => {
  const cells = [
    '<c t="inlineStr"><v>8</v><is><t>8</t></is></c>',
    '<c t="inlineStr"><v>8</v></c>',
    ...[1, 2, 3].map((style) => `<c s="${style}"><v>1.0625</v></c>`),
    '<c s="1"><v>45444.75</v></c>',
  ];
  const parts = {
    'xl/workbook.xml': '<workbook><sheet name="a" r:id="1"/></workbook>',
    'xl/_rels/workbook.xml.rels':
      '<r><a Id="1" Type="x/worksheet" Target="a.xml"/><a Type="x/styles" Target="s.xml"/></r>',
    'xl/s.xml': `<s><numFmt numFmtId="164" formatCode="[hh]:mm"/><cellXfs>${[0, 20, 46, 164].map((id) => `<xf numFmtId="${id}"/>`).join('')}</cellXfs></s>`,
    'xl/a.xml': `<w><row>${cells.join('')}</row></w>`,
  };
  const zip = zipSync(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)])));
  const [worksheet] = await worksheetsOf(write(zip));
  expect((await tableOf(worksheet, 1)).rows[0].cells).toEqual([
    '8',
    '8',
    '01:30:00',
    '25:30:00',
    '25:30:00',
    '2024-06-01T18:00:00',
  ]);
});

describe('one series in random layouts', () => {
  // Each way to write a time: its titles, its cells in Luxon's tokens, and the format that a user would give for it.
  const TIMES = [
    [['time'], ['yyyy-MM-dd HH:mm'], '%Y-%m-%d %H:%M'],
    [['Zeitpunkt'], ['dd.MM.yyyy HH:mm:ss'], '%d.%m.%Y %H:%M:%S'],
    [['stamp'], ['yy-MM-dd HH:mm'], '%y-%m-%d %H:%M'],
    [['x'], ['yyMMddHHmm'], '%y%m%d%H%M'],
    [['Date', 'Time'], ['M/d/yyyy', 'h:mm a'], '%m/%d/%Y %I:%M %p'],
    [['Date', 'Time'], ['d/M/yy', 'H:mm'], '%d/%m/%y %H:%M'],
    [['date', 'time'], ['yyyyMMdd', (time) => 100 * time.hour + time.minute], '%Y%m%d %H%M'],
    [['date', 'time'], ['yyyy-MM-dd', (time) => 60 * time.hour + time.minute], '%Y-%m-%d %M'],
    [['date', 'hour'], ['yyyy-MM-dd', (time) => (time.hour + time.minute / 60).toFixed(5)], '%Y-%m-%d %H'],
    [['Year', 'DOY', 'HHMM'], ['yyyy', 'o', 'HHmm'], '%Y %j %H%M'],
    [['YY', 'MM', 'DD', 'hh', 'mm'], ['yy', 'M', 'd', 'H', 'm'], '%y %m %d %H %M'],
    [['Year', 'Month', 'Day', 'Hour', 'Minutes'], ['yyyy', 'M', 'd', 'H', 'm'], '%Y %m %d %H %M'],
  ];
  const UNITS = [
    ['mph', 'mph', 1],
    ['m/s', 'mps', MPH_PER_MPS],
    ['knots', 'kt', MPH_PER_KNOT],
    ['km/h', 'kmh', 1 / 1.609344],
  ];
  const WINDS = [
    ['Wind Speed'],
    ['wspd'],
    ['Vitesse du vent'],
    ['Anemometro'],
    ['nopeus'],
    ['U', 'V'],
    ['u10', 'v10'],
    ['east', 'north'],
  ];
  const OTHER_SPEEDS = [
    'Gust',
    'Raffica',
    'ustar',
    'W',
    'Hi Speed',
    'Wind poryw',
    'Wind min',
    'Current speed',
  ];
  const OTHERS = ['Min Temp', 'Wind Dir', 'Wind Run', 'Rain mm', 'RECORD', 'Hours of sun'];
  const ZONES = {
    UTC: 'UTC',
    'UTC-6': 'UTC-6',
    'UTC+5:30': 'UTC+5:30',
    'America/Chicago': 'America/Chicago',
    LST: 'UTC-6',
  };

  const layouts = fc.record({
    time: fc.constantFrom(...TIMES),
    unit: fc.constantFrom(...UNITS),
    wind: fc.constantFrom(...WINDS),
    speeds: fc.subarray(OTHER_SPEEDS, { maxLength: 2 }),
    others: fc.subarray(OTHERS, { maxLength: 2 }),
    othersFirst: fc.boolean(),
    zone: fc.constantFrom(...Object.keys(ZONES)),
    zoneIn: fc.constantFrom('title', 'preamble', 'column', 'aside', 'nowhere'),
    unitIn: fc.constantFrom('title', 'title', 'row', 'nowhere'),
    delimiter: fc.constantFrom(',', ';', '\t', '|', ' '),
    hasHeader: fc.constantFrom(true, true, true, true, false),
    decimalComma: fc.boolean(),
    newestFirst: fc.boolean(),
    stepMin: fc.constantFrom(10, 30, 60),
    startMin: fc.nat(60 * 24 * 6).map((steps) => 10 * steps),
  });

  /** The log's text, the truth, and all that its author could tell. */
  function written(layout) {
    const { time, unit, wind, speeds, others, zone, zoneIn, unitIn, delimiter, hasHeader } = layout;
    const truth = Array.from({ length: 12 }, (_, i) => ({
      timeMs: Date.UTC(2024, 5, 1, 0, layout.startMin + i * layout.stepMin),
      windMph: 5 + ((7 * i) % 11),
    }));
    const number = (value) =>
      value.toFixed(4).replace('.', layout.decimalComma && delimiter !== ',' ? ',' : '.');
    const speed = (title, share) => ({
      title: unitIn === 'title' ? `${title} (${unit[0]})` : title,
      unit: unit[0],
      cell: ({ windMph }) => number((share * windMph) / unit[2]),
    });
    const times = time[0].map((title, i) => ({
      title: zoneIn === 'title' && !i ? `${title} (${zone})` : title,
      cell({ timeMs }) {
        const clock = DateTime.fromMillis(timeMs, { zone: ZONES[zone], locale: 'en-US' });
        return typeof time[1][i] === 'string' ? clock.toFormat(time[1][i]) : String(time[1][i](clock));
      },
    }));
    const winds = wind.map((title, i) => speed(title, wind.length > 1 ? [-0.6, 0.8][i] : 1));
    const rest = [
      ...speeds.map((title) => speed(title, 1.7)),
      ...others.map((title) => ({ title, cell: ({ windMph }) => String(windMph + 20) })),
      ...(zoneIn === 'column' ? [{ title: 'Time zone', cell: () => zone }] : []),
    ];
    const columns = layout.othersFirst ? [...rest, ...times, ...winds] : [...times, ...winds, ...rest];
    const line = (cellOf) =>
      columns
        .map(cellOf)
        .map((cell) => (cell.includes(delimiter) ? `"${cell}"` : cell))
        .join(delimiter);
    const lines = [
      ...({ preamble: [`Time zone: ${zone}`], aside: ['Time zone: our own (add some hours for UTC)'] }[
        zoneIn
      ] ?? []),
      ...(hasHeader
        ? [line(({ title }) => title), ...(unitIn === 'row' ? [line((each) => each.unit ?? '-')] : [])]
        : []),
      ...(layout.newestFirst ? truth.toReversed() : truth).map((reading) =>
        line(({ cell }) => cell(reading)),
      ),
    ];
    const numbers = (some) => some.map((column) => columns.indexOf(column) + 1).join();
    const answers = {
      windColumn: numbers(winds),
      windUnit: unit[1],
      windTime: numbers(times),
      windTimeFormat: time[2],
      windZone:
        zone === 'LST' && hasHeader && /title|preamble|column/.test(zoneIn) ? 'America/Chicago' : ZONES[zone],
    };
    return { text: lines.join('\n'), truth, answers };
  }

  test('is that series or a refusal, and always that series once the questions are answered', async () => {
    let unasked = 0;
    const property = fc.asyncProperty(fc.noBias(layouts), async (layout) => {
      const { text, truth, answers } = written(layout);
      const expected = truth.map(({ timeMs, windMph }) => [
        Math.round(timeMs / 1000),
        expect.closeTo(windMph, 2),
      ]);
      const { windZone, windUnit } = answers;
      for (const options of [{}, { windZone, windUnit }, answers]) {
        const log = await read(text, options).catch((error) => error);
        if (log instanceof UsageError && options !== answers)
          expect(log.message).toMatch(/--wind-.*first rows/s);
        else {
          expect(
            log.readings?.map(({ endMs, windMph }) => [Math.round(endMs / 1000), windMph]) ?? log,
            text,
          ).toEqual(expected);
          if (options !== answers) unasked++;
        }
      }
    });
    await fc.assert(property, {
      seed: Number(process.env.FUZZ_SEED ?? 1),
      numRuns: Number(process.env.FUZZ_RUNS ?? 100),
    });
    // A reader that refused everything would pass the above.
    expect(unasked).toBeGreaterThan(15);
  });
});
