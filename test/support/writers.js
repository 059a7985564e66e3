// Writers of the radars' formats, laid out from their descriptions and sharing no code with the readers.
// A pulse is { azimuth, h, v?, elevation?, prtS?, timeS?, counter?, sweep?, transit?, horizontal? }, with h and v as
// I, Q, I, Q, …. `prtS` is what the header says. `timeS` is counted from the option `startS`, a whole Unix second.

const PRT_S = 0.0008;
export const START_S = 1.7e9;

/** A pulse's time as whole seconds and whole parts of a second. Without `timeS`, its counter gives the time. */
function stampOf(pulse, partsPerS, startS = START_S) {
  const parts = Math.floor((pulse.timeS ?? (pulse.counter ?? 0) * (pulse.prtS ?? PRT_S)) * partsPerS + 1e-3);
  const seconds = Math.floor(parts / partsPerS);
  return [startS + seconds, parts - seconds * partsPerS];
}

/** Gives times to pulses that have none, each one PRT after the one before, or more if the counter jumps. */
function timed(pulses) {
  let timeS = 0;
  return pulses.map((pulse, i) => {
    const counted = i ? pulse.counter - pulses[i - 1].counter : pulse.counter;
    timeS = pulse.timeS ?? timeS + (counted ?? 0) * (pulse.prtS ?? PRT_S);
    return { ...pulse, timeS };
  });
}

/** A cube { beams, pulses, gates, iq } as pulses, with beams 1° apart unless `azimuthOf` says otherwise. */
export function pulsesOf({ beams, pulses, gates, iq }, azimuthOf = (beam) => beam) {
  return Array.from({ length: beams * pulses }, (_, i) => ({
    azimuth: (azimuthOf(Math.floor(i / pulses), i % pulses) + 360) % 360,
    h: iq.subarray(2 * gates * i, 2 * gates * (i + 1)),
    counter: i,
  }));
}

/** Sets fields given as [offset, DataView type, value]. */
export function fill(bytes, littleEndian, fields) {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (const [offset, type, value] of fields)
    view[`set${type}`](offset, type.startsWith('Big') ? BigInt(value) : value, littleEndian);
  return bytes;
}

export function pack(values, type, littleEndian = true) {
  const typed = globalThis[`${type}Array`].from(values, type.startsWith('Big') ? BigInt : undefined);
  const bytes = Buffer.from(typed.buffer);
  return littleEndian || typed.BYTES_PER_ELEMENT === 1
    ? bytes
    : bytes[`swap${8 * typed.BYTES_PER_ELEMENT}`]();
}

/** SIGMET's 16-bit floats: a two's complement mantissa with a hidden bit. */
export function sigmetWord(value, legacy = false) {
  const [bits, bias] = legacy ? [10, 40] : [11, 25];
  const unit = 2 ** bits;
  if (!legacy && Math.abs(value) < 2047.5 * 2 ** -24) return Math.round(value * 2 ** 24) & 0xfff;
  if (legacy && Math.abs(value) < 2 ** -29) return 0;
  for (let exponent = Math.max(1, Math.floor(Math.log2(Math.abs(value))) + bias - bits - 1); ; exponent++) {
    const mantissa = Math.round(value / 2 ** (exponent - bias));
    if (mantissa < -2 * unit || mantissa >= 2 * unit) continue;
    const stored =
      mantissa < 0 ? Math.min(mantissa + 2 * unit, unit - 1) + unit : Math.max(mantissa - unit, 0);
    return exponent * 2 * unit + stored;
  }
}

const SATURATION = 10 ** (6 / 20);

function iwrfSamples(values, encoding) {
  const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), 1e-30);
  if (encoding === 1) return { type: 'Float32', values, scale: 123, offset: 4 };
  if (encoding === 4)
    return {
      type: 'Uint16',
      values: values.map((value) => sigmetWord(value / SATURATION)),
      scale: 0,
      offset: 0,
    };
  if (encoding === 3) {
    const [scale, offset] = [0.002, Math.round(20 * Math.log10(largest)) - 60];
    const polar = (i, q) => [
      Math.max((20 * Math.log10(Math.hypot(i, q)) - offset) / scale, -32768),
      (Math.atan2(q, i) * 32767) / Math.PI,
    ];
    return {
      type: 'Int16',
      values: values.map((_, at) => Math.round(polar(values[at & ~1], values[at | 1])[at & 1])),
      scale,
      offset,
    };
  }
  const scale = Math.fround(largest / (encoding === 2 ? 32000 : 2e9));
  return {
    type: encoding === 2 ? 'Int16' : 'Int32',
    values: values.map((value) => Math.round(value / scale)),
    scale,
    offset: 0,
  };
}

export function iwrfPacket(id, length, fields, littleEndian = true) {
  return fill(Buffer.alloc(length), littleEndian, [
    [0, 'Int32', 0x77770000 + id],
    [4, 'Int32', length],
    ...fields,
  ]);
}

export function iwrfHead({
  littleEndian = true,
  mode = 0,
  phaseMode = 1,
  wavelengthCm = 9.4,
  processing: more = [],
} = {}) {
  const processing = [
    [56, 'Int32', mode],
    [60, 'Int32', phaseMode],
    [92, 'Float32', 240],
    [96, 'Float32', 240],
    ...more,
  ];
  return Buffer.concat([
    iwrfPacket(2, 256, [[80, 'Float32', wavelengthCm]], littleEndian),
    iwrfPacket(5, 256, processing, littleEndian),
  ]);
}

export function iwrfPulse(pulse, { littleEndian = true, encoding = 1, startS } = {}) {
  const [seconds, nanoseconds] = stampOf(pulse, 1e9, startS);
  const { h, v, burst = [] } = pulse;
  const channels = v ? [h, v] : [h];
  const { type, values, scale, offset } = iwrfSamples(
    channels.flatMap((channel) => [...burst, ...channel]),
    encoding,
  );
  const samples = pack(values, type, littleEndian);
  // prettier-ignore
  const fields = [
    [24, 'BigInt64', seconds], [32, 'Int32', nanoseconds], [172, 'Float32', pulse.burstDeg ?? 0],
    [56, 'BigInt64', pulse.counter], [76, 'Int32', pulse.sweep ?? 0], [88, 'Float32', pulse.elevation ?? 0.5],
    [92, 'Float32', pulse.azimuth], [96, 'Float32', pulse.prtS ?? PRT_S], [108, 'Int32', h.length / 2],
    [112, 'Int32', channels.length], [116, 'Int32', encoding], [120, 'Int32', pulse.horizontal ?? 1],
    [124, 'Int32', pulse.transit ?? 0], [128, 'Int32', pulse.cohered ?? 1], [204, 'Float32', scale],
    [208, 'Float32', offset], [212, 'Int32', burst.length / 2],
  ];
  const packet = iwrfPacket(0x0c, 256 + samples.length, fields, littleEndian);
  samples.copy(packet, 256);
  return packet;
}

export function iwrf(pulses, options) {
  return Buffer.concat([iwrfHead(options), ...timed(pulses).map((pulse) => iwrfPulse(pulse, options))]);
}

function textBlock(name, keys, { tag = 'rvpts', padded = true }) {
  const text = `${tag}${name} start\n${Object.entries(keys)
    .map(([key, value]) => `${key}=${value}\n`)
    .join('')}${tag}${name} end`;
  return Buffer.from(`${text}${padded && text.length % 2 === 0 ? ' ' : ''}\n`, 'latin1');
}

export function tsArchiveHead(options = {}) {
  const { clock = 'fSyClkMHz', polarisation = 0, mask = 65535, resolutionM = 240 } = options;
  const keys = {
    iPolarization: polarisation,
    [clock]: 72,
    fWavelengthCM: 9.4,
    fSaturationDBM: 6,
    fRangeMaskRes: resolutionM,
  };
  return textBlock('PulseInfo', { ...keys, iRangeMask: Array(512).fill(mask).join(' ') }, options);
}

/** The other keys of an RVP900's pulse header, which bring it to its real length of about 450 bytes. */
function furtherKeys({ counter, prtS = PRT_S, h }) {
  const ticks = Math.round(prtS * 72e6);
  // prettier-ignore
  return {
    iBtimeAPI: (81234567 + Math.floor(1000 * counter * prtS)) >>> 0, iSysTime: (counter * ticks) % 2 ** 32, iNextPRT: ticks,
    iAqMode: 12, iTxPhase: 0, iMaxVecs: h.length / 2 + 2, iTgBank: 0, iTgWave: 0, 'uiqPerm.iLong': '0 0',
    'uiqOnce.iLong': '0 0', 'RX[0].iBurstArg': (counter * 37) % 200, 'RX[1].fBurstMag': 0.249871, 'RX[1].iBurstArg': (counter * 91) % 200,
    iPedAz: 0, iPedEl: 0, iAzV: 0, iElV: 0,
  };
}

/** With the option `fullHeader`, the header has as many keys as a real one. */
export function tsArchivePulse(pulse, options = {}) {
  const [seconds, milliseconds] = stampOf(pulse, 1000, options.startS);
  const channels = pulse.v ? [pulse.h, pulse.v] : [pulse.h];
  const keys = {
    iVersion: 2,
    iFlags: pulse.flags ?? 1,
    iMSecUTC: milliseconds,
    iTimeUTC: seconds,
    iPrevPRT: Math.round((pulse.prtS ?? PRT_S) * 72e6),
    iSeqNum: pulse.counter | 0,
    iPolarBits: pulse.horizontal ?? 0,
    iAz: Math.round((pulse.azimuth * 65536) / 360) % 65536,
    iEl: Math.round(((pulse.elevation ?? 0.5) * 65536) / 360),
    iNumVecs: pulse.h.length / 2 + 2,
    iVIQPerBin: channels.length,
    'RX[0].fBurstMag': 0.25,
    ...(options.fullHeader && furtherKeys(pulse)),
    ...pulse.keys,
  };
  const values = channels.flatMap((channel) => [
    0.15,
    -0.2,
    0.25,
    0,
    ...Array.from(channel, (value) => value / SATURATION),
  ]);
  return Buffer.concat([
    textBlock('PulseHdr', keys, options),
    pack(
      values.map((value) => sigmetWord(value, options.legacy)),
      'Uint16',
    ),
  ]);
}

export function tsArchive(pulses, options) {
  return Buffer.concat([
    tsArchiveHead(options),
    ...timed(pulses).map((pulse) => tsArchivePulse(pulse, options)),
  ]);
}

export function radarKit(
  pulses,
  {
    version = 8,
    raw = false,
    waveformType = 2,
    name = 's01',
    prtS = PRT_S,
    secondPrtS = 0,
    startS,
    longHeader = version > 6,
    waveform = version > 5,
  } = {},
) {
  const [type, ratio, wavelength, prt, gateSize, named] =
    version === 5
      ? [2645, 140, 296, 1737, 1805, 2005]
      : version < 8
        ? [132, 264, 420, 1348, 1416, 1620]
        : [132, 264, 420, 1364, 1432, 1636];
  // prettier-ignore
  const head = fill(Buffer.alloc(4096), true, [
    [128, 'Uint32', version], [type, 'Uint8', raw ? 1 : 2], [ratio, 'Uint16', 8], [wavelength, 'Float32', 0.094],
    [prt, 'Float32', prtS], [prt + 4, 'Float32', secondPrtS], [gateSize, 'Float32', 30],
  ]);
  head.write(version === 5 ? 'RadarKit/RawIQ' : 'RadarKit/IQ');
  head.write(name, named);
  // One group with one filter and six samples, which puts the first pulse at byte 4744.
  const section = fill(Buffer.alloc(648), true, [
    [0, 'Uint8', 1],
    [1, 'Uint32', 6],
    [5, 'Uint32', waveformType],
    [153, 'Uint8', 1],
  ]);
  const records = timed(pulses).flatMap((pulse) => {
    const { h, v = h.map(() => 0), counter, azimuth, elevation = 0.5 } = pulse;
    const [seconds, microseconds] = stampOf(pulse, 1e6, startS);
    const angles = longHeader ? 92 : 90;
    // prettier-ignore
    const header = fill(Buffer.alloc(longHeader ? 192 : 106), true, [
      [0, 'BigUint64', counter], [24, 'Uint32', 2], [32, 'Uint32', (raw ? 1 : 8) * (h.length / 2)], [36, 'Uint32', raw ? 1 : h.length / 2],
      [48, 'BigInt64', seconds], [56, 'BigInt64', microseconds], [angles, 'Float32', elevation], [angles + 4, 'Float32', azimuth],
    ]);
    return [header, raw ? pack([...h, ...v].map(Math.round), 'Int16') : pack([...h, ...v], 'Float32')];
  });
  return Buffer.concat([head, ...(waveform ? [section] : []), ...records]);
}
