import { InputError } from '../errors.js';
import { textOf, type ByteSource } from './byte-source.js';
import { LIMITS } from './limits.js';
import { groupPulses, pulseByPulse } from './pulses/dwells.js';
import { PulseLog, TRANSIT } from './pulses/log.js';
import type { Reader } from './recording.js';
import { asWritten, evenRanges, positive, scalarBytes, scalarsOf } from './scalars.js';

const FILE_HEADER_BYTES = 4096;
const WAVEFORM_HEADER_BYTES = 512;
const MAX_GROUPS = 22;

const V6 = { dataType: 132, ratio: 264, wavelength: 420, prt: 1348, gateSize: 1416, waveform: 1620 };
/** Offsets in the file header, by version. */
const FILE_FIELDS: Record<number, typeof V6 | undefined> = {
  5: { dataType: 2645, ratio: 140, wavelength: 296, prt: 1737, gateSize: 1805, waveform: 2005 },
  6: V6,
  7: V6,
  8: { ...V6, prt: 1364, gateSize: 1432, waveform: 1636 },
};

/** Offsets in a pulse's header, which grew in version 7. */
const SHORT_PULSE = { bytes: 106, marker: 40, elevation: 90, azimuth: 94 };
const LONG_PULSE = { bytes: 192, marker: 44, elevation: 92, azimuth: 96 };

const [HOPPING, CHIRP] = [4 | 128, 8];
const [SKIPPED, RING_FILTER] = [0x10, 0x100];
const SWEEP_START = 2;

interface Layout {
  first: number;
  pulse: typeof SHORT_PULSE;
  /** Raw receiver counts, or floats after the matched filter. */
  raw: boolean;
}

interface Header {
  counter: number;
  gates: number;
  status: number;
  marker: number;
  azimuthDeg: number;
  elevationDeg: number;
  /** The byte after the pulse. */
  end: number;
}

function countOffset(layout: Layout): number {
  return layout.raw ? 32 : 36;
}

/** The format has no sync marks, so a header is known only by being plausible. */
function headerAt(source: ByteSource, offset: number, layout: Layout): Header | undefined {
  const { pulse, raw } = layout;
  const bytes = source.peek(offset, pulse.bytes);
  if (bytes.length < pulse.bytes) return undefined;
  const gates = bytes.readUInt32LE(countOffset(layout));
  const azimuthDeg = bytes.readFloatLE(pulse.azimuth);
  const elevationDeg = bytes.readFloatLE(pulse.elevation);
  const timely = bytes.readUInt32LE(52) === 0 && bytes.readBigUInt64LE(56) <= 1_000_000n;
  if (!(
    gates >= 1 &&
    gates <= LIMITS.gates &&
    timely &&
    Math.abs(azimuthDeg) <= 720 &&
    Math.abs(elevationDeg) <= 360
  ))
    return undefined;
  const end = offset + pulse.bytes + gates * (raw ? 8 : 16);
  return {
    counter: bytes.readUInt32LE(0),
    gates,
    status: bytes.readUInt32LE(24),
    marker: bytes.readUInt32LE(pulse.marker),
    azimuthDeg,
    elevationDeg,
    end,
  };
}

/** Whether two like pulses stand one after the other here. */
function startsPulses(source: ByteSource, offset: number, layout: Layout): boolean {
  const first = headerAt(source, offset, layout);
  const second = first && headerAt(source, first.end, layout);
  return second !== undefined && second.gates === first?.gates && second.counter > first.counter;
}

function waveformOf(source: ByteSource): { type: number; end: number } {
  const bytes = source.read(FILE_HEADER_BYTES, WAVEFORM_HEADER_BYTES);
  const filters = [...bytes.subarray(153, 153 + Math.min(bytes[0], MAX_GROUPS))];
  const end = filters.reduce(
    (sum, count) => sum + 64 * count + 12 * bytes.readUInt32LE(1),
    FILE_HEADER_BYTES + WAVEFORM_HEADER_BYTES,
  );
  return { type: bytes.readUInt32LE(5), end };
}

function scanPulses(
  source: ByteSource,
  layout: Layout,
  prtMs: number,
): { log: PulseLog; ringFiltered: boolean } {
  const log = new PulseLog(source.size);
  let [sweep, gates, ringFiltered] = [0, 0, false];
  for (let offset = layout.first; offset < source.size;) {
    const header = headerAt(source, offset, layout);
    const expected = header && (!gates || header.gates === gates || startsPulses(source, offset, layout));
    if (expected ? header.end > source.size : offset + layout.pulse.bytes > source.size) {
      log.addCut(offset);
      break;
    }
    if (!expected) {
      const lead = countOffset(layout);
      const pattern = new Uint8Array(Uint32Array.of(gates).buffer);
      const found = gates
        ? source.find(pattern, offset + lead + 1, (place) => startsPulses(source, place - lead, layout))
        : source.size;
      log.addLostFraming(offset, (offset = found === source.size ? found : found - lead));
      continue;
    }
    gates = header.gates;
    if (header.marker & SWEEP_START) sweep++;
    ringFiltered ||= Boolean(header.status & RING_FILTER);
    log.add({
      ...header,
      offset: offset + layout.pulse.bytes,
      prtMs,
      sweep,
      flags: header.status & SKIPPED ? TRANSIT : 0,
    });
    offset = header.end;
  }
  return { log, ringFiltered };
}

export const read: Reader = (source, { options }) => {
  const head = source.read(0, FILE_HEADER_BYTES);
  const version = head.readUInt32LE(128);
  const fields = FILE_FIELDS[version];
  if (!fields)
    throw new InputError(
      `Byte 128 gives RadarKit version ${version || 1}, and 5 to 8 are known. Export it with RadarKit's MATLAB reader.`,
    );
  const dataType = head[fields.dataType];
  if (dataType !== 1 && dataType !== 2)
    throw new InputError(
      `Byte ${fields.dataType} gives data type ${dataType}, and 1 and 2 are known. The header is corrupt: copy it again.`,
    );
  const raw = dataType === 1;

  const waveform = version > 5 ? waveformOf(source) : { type: 0, end: FILE_HEADER_BYTES };
  const layouts = [{ first: waveform.end, pulse: version > 6 ? LONG_PULSE : SHORT_PULSE, raw }];
  // Builds of version 6 differ in the pulse header's size, and in whether the waveform is there.
  if (version === 6)
    layouts.push(
      ...[waveform.end, FILE_HEADER_BYTES].flatMap((first) =>
        [SHORT_PULSE, LONG_PULSE].map((pulse) => ({ first, pulse, raw })),
      ),
    );
  const layout = layouts.find((each) => startsPulses(source, each.first, each)) ?? layouts[0];
  const waveformType = layout.first === waveform.end ? waveform.type : 0;
  const name = textOf(head, fields.waveform, 128);
  if (waveformType & HOPPING || name.startsWith('h')) {
    throw new InputError(
      `Its waveform "${name}" uses frequency hopping, so its pulses are not coherent. Record at one frequency.`,
    );
  }
  if (raw && waveformType & CHIRP)
    throw new InputError(
      `Its waveform "${name}" is a chirp with no matched filter applied. Use the .rkc file.`,
    );
  const [prtMs, otherPrtMs] = [0, 4].map((shift) =>
    positive(asWritten(1000 * head.readFloatLE(fields.prt + shift))),
  );
  if (otherPrtMs && otherPrtMs !== prtMs) {
    throw new InputError(
      `Its PRT is staggered or dual (${prtMs} and ${otherPrtMs} ms), and its pulses do not say which they have. Record with a uniform PRT.`,
    );
  }

  const { log, ringFiltered } = scanPulses(source, layout, prtMs ?? NaN);
  const type = raw ? 'i16' : 'f32';
  const spacingM =
    asWritten(head.readFloatLE(fields.gateSize)) * (raw ? 1 : Math.max(1, head.readUInt16LE(fields.ratio)));
  const recording = groupPulses(log, {
    format: `RadarKit ${version}`,
    rangesM: (_, gates) => evenRanges(0, spacingM, gates),
    readPulses: pulseByPulse((pulse, row) => {
      const skipped = options.channel === 'v' ? 2 * log.gates[pulse] : 0;
      row.set(
        scalarsOf(
          source.peek(log.offset[pulse] + skipped * scalarBytes(type), row.length * scalarBytes(type)),
          type,
          true,
        ),
      );
    }),
  });
  if (ringFiltered)
    recording.notes.push('The ring filter was on, and may have reshaped the clutter in the nearest gates.');
  const wavelengthM = positive(head.readFloatLE(fields.wavelength));
  return { ...recording, wavelengthCm: wavelengthM && asWritten(100 * wavelengthM), dopplerSign: 1 };
};
