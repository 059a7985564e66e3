import { FixedSizeList } from 'apache-arrow/fb/fixed-size-list';
import { FloatingPoint } from 'apache-arrow/fb/floating-point';
import { Footer } from 'apache-arrow/fb/footer';
import { Message } from 'apache-arrow/fb/message';
import { MessageHeader } from 'apache-arrow/fb/message-header';
import { Precision } from 'apache-arrow/fb/precision';
import { RecordBatch } from 'apache-arrow/fb/record-batch';
import { Schema } from 'apache-arrow/fb/schema';
import { Type } from 'apache-arrow/fb/type';
import { ByteBuffer } from 'flatbuffers';
import { InputError } from '../errors.js';
import { bearingDeg } from './angles.js';
import { IqMetadata, METADATA_KEY } from './arrow-layout.js';
import { bytesOf, type ByteSource } from './byte-source.js';
import { checkCount, LIMITS } from './limits.js';
import type { Dwell, Reader } from './recording.js';

// Only the messages' headers go through Arrow's code. Samples are then read straight from their place in the file,
// so a file that has lost its footer still gives its whole beams.

const MAGIC_BYTES = 8;
const MAX_METADATA_KEYS = 1000;

/** Flatbuffers follow offsets unchecked, and corrupt ones can claim gigabytes. */
class CheckedBuffer extends ByteBuffer {
  override readInt32(offset: number): number {
    if (offset < 0 || offset + 4 > this.capacity())
      throw new InputError('An Arrow header points outside itself. It is corrupt: copy it again.');
    return super.readInt32(offset);
  }
}

function messageAt(
  source: ByteSource,
  offset: number,
): { message: Message; body: number; end: number } | undefined {
  const lead = source.peek(offset, 8);
  const length = lead.length === 8 && lead.readInt32LE(0) === -1 ? lead.readInt32LE(4) : 0;
  const body = offset + 8 + length;
  if (length <= 0 || length > LIMITS.headerBytes || body > source.size) return undefined;
  const message = Message.getRootAsMessage(new CheckedBuffer(source.read(offset + 8, length)));
  const end = body + Number(message.bodyLength());
  return end >= body ? { message, body, end } : undefined;
}

function layoutError(what: string): InputError {
  return new InputError(
    `It is an Arrow file, but not in clutterfit's I/Q layout: ${what}. See docs/formats.md, or write it with "clutterfit convert".`,
  );
}

function metadataOf(schema: Schema): IqMetadata {
  const entries = Array.from({ length: Math.min(schema.customMetadataLength(), MAX_METADATA_KEYS) }, (_, i) =>
    schema.customMetadata(i),
  );
  let json: unknown;
  try {
    json = JSON.parse(entries.find((entry) => entry?.key() === METADATA_KEY)?.value() ?? '');
  } catch {
    throw layoutError(`its schema has no JSON under the key "${METADATA_KEY}"`);
  }
  const { data, error } = IqMetadata.safeParse(json);
  if (error) throw layoutError(`${error.issues[0].path.join('.')}: ${error.issues[0].message}`);
  return data;
}

function gatesOf(schema: Schema): number {
  const field = schema.fieldsLength() > 0 ? schema.fields(0) : null;
  const item = field?.typeType() === Type.FixedSizeList ? field.children(0) : null;
  const float =
    item?.typeType() === Type.FloatingPoint ? (item.type(new FloatingPoint()) as FloatingPoint | null) : null;
  if (float?.precision() !== Precision.SINGLE)
    throw layoutError('its first column must be a fixed-size list of float32');
  return checkCount(
    'gates',
    (field?.type(new FixedSizeList()) as FixedSizeList).listSize() / 2,
    LIMITS.gates,
  );
}

interface Batch {
  firstRow: number;
  rows: number;
  offset: number;
}

/** The record batches, up to the first that is cut or corrupt. */
function scanBatches(source: ByteSource, start: number, rowBytes: number): Batch[] {
  const batches: Batch[] = [];
  for (let offset = start, firstRow = 0; ;) {
    let found, batch, values;
    try {
      found = messageAt(source, offset);
      batch =
        found?.message.headerType() === MessageHeader.RecordBatch
          ? (found.message.header(new RecordBatch()) as RecordBatch | null)
          : null;
      // The list has a validity buffer; its items have one too, and then their values.
      values = batch && batch.buffersLength() >= 3 ? batch.buffers(2) : null;
      if (!found || !batch || !values) return batches;
      if (
        !batch.compression() &&
        (Number(values.length()) < Number(batch.length()) * rowBytes || values.offset() < 0n)
      )
        return batches;
    } catch (error) {
      if (error instanceof InputError) return batches;
      throw error;
    }
    if (batch.compression()) throw layoutError('it is compressed; write it with compression=None');
    if (batch.nodes(0)?.nullCount() || batch.nodes(1)?.nullCount()) throw layoutError('it has null samples');
    const first = found.body + Number(values.offset());
    const rows = Math.max(
      0,
      Math.min(Number(batch.length()), Math.floor((Math.min(found.end, source.size) - first) / rowBytes)),
    );
    batches.push({ firstRow, rows, offset: first });
    if (rows < batch.length()) return batches;
    firstRow += rows;
    offset = found.end;
  }
}

/** The schema and the place of the first batch. Arrow's JavaScript writer leaves the schema to the footer alone. */
function schemaOf(source: ByteSource): { schema: Schema; start: number } {
  // Writers pad the magic to 8 bytes, or to 64.
  const first = messageAt(source, MAGIC_BYTES) ?? messageAt(source, 64);
  const leading =
    first?.message.headerType() === MessageHeader.Schema &&
    (first.message.header(new Schema()) as Schema | null);
  if (leading) return { schema: leading, start: first.end };
  const trailer = source.read(Math.max(0, source.size - 10), 10);
  const length =
    trailer.toString('latin1', 4) === 'ARROW1'
      ? checkCount('footer bytes', trailer.readInt32LE(0), LIMITS.headerBytes)
      : 0;
  const schema =
    length &&
    Footer.getRootAsFooter(new CheckedBuffer(source.read(source.size - 10 - length, length))).schema();
  if (!schema)
    throw new InputError(
      'It has no Arrow schema at its start or its end. It is cut short or corrupt: copy it again.',
    );
  return { schema, start: MAGIC_BYTES };
}

export const read: Reader = (source) => {
  const { schema, start } = schemaOf(source);
  const metadata = metadataOf(schema);
  const gates = gatesOf(schema);
  const rangesM = metadata.ranges_m;
  if (rangesM && rangesM.length !== gates)
    throw layoutError(`it has ${gates} gates but ${rangesM.length} ranges`);
  const batches = scanBatches(source, start, 8 * gates);
  const rows = batches.reduce((sum, batch) => sum + batch.rows, 0);

  const firstRows = new Map<Dwell, number>();
  let claimed = 0;
  const dwells = metadata.beams.map(
    ({ pulses, beam, sweep, azimuth_deg, elevation_deg, prt_ms }, index): Dwell => {
      const azimuthDeg = azimuth_deg && bearingDeg(azimuth_deg);
      const dwell = {
        beam: beam ?? index,
        sweep,
        azimuthDeg,
        elevationDeg: elevation_deg,
        pulses,
        gates,
        prtMs: prt_ms ?? metadata.prt_ms,
        rangesM,
        lost: claimed + pulses > rows,
      };
      firstRows.set(dwell, claimed);
      claimed += pulses;
      return dwell;
    },
  );
  if (rows > claimed) throw layoutError(`it has ${rows} rows, but its beams claim ${claimed} pulses`);
  return {
    format: 'Arrow',
    dwells,
    wavelengthCm: metadata.wavelength_cm,
    dopplerSign: metadata.doppler_sign,
    rotationDegPerS: metadata.rotation_deg_per_s || undefined,
    simulated: metadata.simulated,
    notes: [],
    damage:
      rows < claimed
        ? [`It is cut short or corrupt after ${rows} of its ${claimed} pulses. Copy it again.`]
        : [],
    read(dwell, firstPulse, pulses, target) {
      const first = (firstRows.get(dwell) ?? NaN) + firstPulse;
      for (const batch of batches) {
        const from = Math.max(first, batch.firstRow);
        const to = Math.min(first + pulses, batch.firstRow + batch.rows);
        if (from >= to) continue;
        source.readInto(
          batch.offset + 8 * gates * (from - batch.firstRow),
          bytesOf(target.subarray(2 * gates * (from - first), 2 * gates * (to - first))),
        );
      }
    },
  };
};
