import { closeSync, openSync, writeFileSync } from 'node:fs';
import { AsyncByteQueue, Message, RecordBatchFileWriter, type RecordBatch, type Schema } from 'apache-arrow';

/** Arrow's own sinks queue everything that is written, so this one passes each piece straight to the disk. */
class FileSink extends AsyncByteQueue {
  constructor(private readonly descriptor: number) {
    super();
  }

  override write(bytes: Uint8Array): void {
    writeFileSync(this.descriptor, bytes);
  }
}

/** The library puts the schema only in the footer. Written at the start as well, it survives a cut. */
class Writer extends RecordBatchFileWriter {
  protected override _writeSchema(schema: Schema): this {
    return super._writeSchema(schema)._writeMessage(Message.from(schema));
  }
}

/** Writes an Arrow IPC file batch by batch. */
export class ArrowFile {
  private readonly descriptor: number;
  private readonly writer = new Writer();

  constructor(path: string, schema: Schema) {
    this.descriptor = openSync(path, 'w');
    this.writer.reset(new FileSink(this.descriptor), schema);
  }

  write(batch: RecordBatch): void {
    this.writer.write(batch);
  }

  finish(): void {
    this.writer.finish();
    closeSync(this.descriptor);
  }
}
