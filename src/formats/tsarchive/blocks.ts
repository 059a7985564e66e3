import type { ByteSource } from '../byte-source.js';

const MAX_BLOCK_BYTES = 65536;
const USUAL_BLOCK_BYTES = 1024;

/** A block of key=value lines. */
export class TextBlock {
  constructor(
    readonly kind: 'Info' | 'Hdr',
    private readonly text: string,
    /** The byte after the block. */
    readonly end: number,
  ) {}

  /** None if the key is absent. */
  numbers(key: string): number[] {
    const at = this.text.indexOf(`\n${key}=`);
    const start = at + key.length + 2;
    return at < 0
      ? []
      : this.text.slice(start, this.text.indexOf('\n', start)).trim().split(/\s+/).map(Number);
  }

  /** NaN if the key is absent. */
  number(key: string): number {
    return this.numbers(key)[0] ?? NaN;
  }
}

const START = /^rvp(?:8|ts)Pulse(Info|Hdr) start *\n/;
// Some writers pad the last line with a space. Samples start right after its line feed, whatever byte comes next.
const END = /\nrvp(?:8|ts)Pulse(?:Info|Hdr) (?:end *\n|start)/g;

/** The block at an offset; 'cut' if the file ends inside it, and undefined if there is none. */
export function blockAt(source: ByteSource, offset: number): TextBlock | 'cut' | undefined {
  for (const length of [USUAL_BLOCK_BYTES, MAX_BLOCK_BYTES]) {
    const text = source.peek(offset, length).toString('latin1');
    const kind = START.exec(text)?.[1] as TextBlock['kind'] | undefined;
    if (!kind) return text.length < 24 && 'rvp'.startsWith(text.slice(0, 3)) ? 'cut' : undefined;
    END.lastIndex = 0;
    if (END.test(text))
      return text[END.lastIndex - 1] === '\n'
        ? new TextBlock(kind, text.slice(0, END.lastIndex), offset + END.lastIndex)
        : undefined;
    if (text.length < length) return 'cut';
  }
  return undefined;
}

/** Where the next pulse header starts; the file's size if none does. */
export function nextPulseBlock(source: ByteSource, from: number): number {
  const startBefore = (place: number): number | undefined =>
    [place - 4, place - 5].find((start) => start >= from && blockAt(source, start));
  const found = source.find(Buffer.from('PulseHdr start'), from, (place) => startBefore(place) !== undefined);
  return found === source.size ? found : (startBefore(found) ?? source.size);
}
