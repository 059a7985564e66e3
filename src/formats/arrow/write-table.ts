import { closeSync, openSync } from 'node:fs';
import { AsyncByteQueue, Message, RecordBatchFileWriter, type RecordBatch, type Schema } from 'apache-arrow';
import { writeParts } from '../write-parts.js';

/** Arrow's own sinks queue everything that is written. This one holds only the pieces of one batch. */
class FileSink extends AsyncByteQueue {
  private readonly pieces: Uint8Array[] = [];

  constructor(private readonly descriptor: number) {
    super();
  }

  override write(bytes: Uint8Array): void {
    this.pieces.push(bytes);
  }

  flush(): void {
    writeParts(this.descriptor, this.pieces.splice(0));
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
  private readonly sink: FileSink;
  private readonly writer = new Writer();

  constructor(path: string, schema: Schema) {
    this.descriptor = openSync(path, 'w');
    this.sink = new FileSink(this.descriptor);
    this.writer.reset(this.sink, schema);
    this.sink.flush();
  }

  write(batch: RecordBatch): void {
    this.writer.write(batch);
    this.sink.flush();
  }

  finish(): void {
    this.writer.finish();
    this.sink.flush();
    closeSync(this.descriptor);
  }
}
