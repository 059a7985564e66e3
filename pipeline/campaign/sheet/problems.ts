import { UsageError } from '../../../src/errors.js';
import { count } from '../../../src/text.js';
import { columnName } from '../field.js';
import type { Header, SheetKey } from './header.js';

const MOST_SHOWN = 50;
/** Checking stops here, so that a huge sheet that is wrong throughout is refused quickly. */
const MOST_SOUGHT = 1000;

/** Collects what is wrong with a sheet, so that the user hears of everything at once. */
export class Problems {
  /** The row of each message. */
  private readonly rows = new Map<string, number>();

  constructor(private readonly header: Header) {}

  get isFull(): boolean {
    return this.rows.size >= MOST_SOUGHT;
  }

  add(row: number, key: SheetKey | undefined, text: string): void {
    if (this.isFull) return;
    const title = this.header.columns.find((column) => column.key === key)?.title ?? (key && columnName(key));
    this.rows.set(`row ${row}${title ? `, column ${title}` : ''}: ${text.replace(/\.$/, '')}.`, row);
  }

  /** Reports a UsageError as a problem, and passes on any other. */
  addError(row: number, key: SheetKey, error: unknown): void {
    if (!(error instanceof UsageError)) throw error;
    this.add(row, key, error.message);
  }

  throwIfAny(): void {
    if (!this.rows.size) return;
    const texts = [...this.rows].sort(([, x], [, y]) => x - y).map(([text]) => `  ${text}`);
    const heading = `The sheet has ${this.isFull ? 'at least ' : ''}${count(texts.length, 'problem')}`;
    const cut = texts.length > MOST_SHOWN ? `. The first ${MOST_SHOWN} are` : '';
    throw new UsageError([`${heading}${cut}:`, ...texts.slice(0, MOST_SHOWN)].join('\n'));
  }
}
