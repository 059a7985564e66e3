import { Footer } from 'apache-arrow/fb/footer';
import { Message } from 'apache-arrow/fb/message';
import { MessageHeader } from 'apache-arrow/fb/message-header';
import { RecordBatch } from 'apache-arrow/fb/record-batch';
import { Schema } from 'apache-arrow/fb/schema';
import { ByteBuffer } from 'flatbuffers';
import { InputError } from '../../errors.js';
import type { ByteSource } from '../byte-source.js';
import { checkCount, LIMITS } from '../limits.js';

// Only the messages' headers go through Arrow's code. Samples are then read straight from their place in the file,
// so a file that has lost its footer still gives its whole beams.

const MAGIC_BYTES = 8;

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

export function layoutError(what: string): InputError {
  return new InputError(
    `It is an Arrow file, but not in clutterfit's I/Q layout: ${what}. See docs/formats.md, or write it with "clutterfit convert".`,
  );
}

interface Batch {
  firstRow: number;
  rows: number;
  offset: number;
  /** Where the bitmaps lie that mark null rows and null values, if there are any. */
  rowBits?: number;
  valueBits?: number;
}

/** The record batches, up to the first that is cut or corrupt. */
export function scanBatches(source: ByteSource, start: number, rowBytes: number): Batch[] {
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
    const [rowBits, valueBits] = [0, 1].map((level) =>
      batch.nodes(level)?.nullCount() ? found.body + Number(batch.buffers(level)?.offset()) : undefined,
    );
    const first = found.body + Number(values.offset());
    const rows = Math.max(
      0,
      Math.min(Number(batch.length()), Math.floor((Math.min(found.end, source.size) - first) / rowBytes)),
    );
    batches.push({ firstRow, rows, offset: first, rowBits, valueBits });
    if (rows < batch.length()) return batches;
    firstRow += rows;
    offset = found.end;
  }
}

/** The schema and the place of the first batch. Arrow's JavaScript writer leaves the schema to the footer alone. */
export function schemaOf(source: ByteSource): { schema: Schema; start: number } {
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
