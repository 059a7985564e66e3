import { InputError } from '../../errors.js';
import { textOf, type ByteSource } from '../byte-source.js';
import { findDwells } from '../pulses/dwells.js';
import { coPolarReceiver, powerOf, receiverNote, type Glimpse } from '../pulses/glimpse.js';
import type { PulseLog } from '../pulses/log.js';
import { noSuchChannel } from '../pulses/polarisation.js';
import { glimpseStream, readStream, type Reading } from '../pulses/stream-recording.js';
import { LONG_PULSE, RadarKitStream, SHORT_PULSE, startsPulses, type Layout } from './records.js';
import type { Reader, ReadOptions } from '../recording.js';
import { asWritten, evenRanges, positive } from '../scalars.js';

// The raw (.rkr) and pulse-compressed (.rkc) files of OU's RadarKit.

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

const [HOPPING, CHIRP] = [4 | 128, 8];

interface FileHeader {
  version: number;
  layout: Layout;
  /** The first, and any second. The first may be a placeholder, and the second left over from an earlier scan. */
  prtsMs: number[];
  spacingM: number;
  wavelengthCm?: number;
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

function fileHeaderOf(source: ByteSource): FileHeader {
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
  const prtsMs = [0, 4].map(
    (shift) => positive(asWritten(1000 * head.readFloatLE(fields.prt + shift))) ?? NaN,
  );
  const wavelengthM = positive(head.readFloatLE(fields.wavelength));
  return {
    version,
    layout,
    prtsMs,
    spacingM:
      asWritten(head.readFloatLE(fields.gateSize)) * (raw ? 1 : Math.max(1, head.readUInt16LE(fields.ratio))),
    wavelengthCm: wavelengthM && asWritten(100 * wavelengthM),
  };
}

function interpret(stream: RadarKitStream, log: PulseLog, header: FileHeader, options: ReadOptions): Reading {
  const { prtsMs, spacingM, wavelengthCm } = header;
  const { channel = 'h' } = options;
  const grouping = findDwells(
    log,
    {
      format: `RadarKit ${header.version}`,
      sent: channel,
      statedStaggerMs: Math.abs(prtsMs[1] - prtsMs[0]) > 0 ? prtsMs : undefined,
      rangesM: (_, gates) => evenRanges(0, spacingM, gates),
    },
    options,
  );
  const { notes } = Object.assign(grouping.recording, { wavelengthCm, dopplerSign: 1 });
  if (stream.ringFiltered)
    notes.push('The ring filter was on, and may have reshaped the clutter in the nearest gates.');

  const glimpse = (receiver: number): Glimpse | undefined =>
    glimpseStream(stream, grouping, stream.decoderOf(receiver));
  const usual = channel === 'v' ? 1 : 0;
  const receiver = grouping.polarisation === 'alternates' ? coPolarReceiver(usual, glimpse) : usual;
  if (receiver !== usual) notes.push(receiverNote(channel, receiver));
  // Every file has room for two channels, and a radar with one leaves the other at zero.
  const [own, other] = receiver === 1 ? [glimpse(1), glimpse(0)] : [];
  if (own && other && powerOf(own) === 0 && powerOf(other) > 0) throw noSuchChannel(channel);
  return { grouping, decode: stream.decoderOf(receiver) };
}

export const read: Reader = (source, context) => {
  const header = fileHeaderOf(source);
  return readStream(
    () => new RadarKitStream(source, header.layout, header.prtsMs[0], context.options),
    context,
    (stream, log) => interpret(stream, log, header, context.options),
  );
};
