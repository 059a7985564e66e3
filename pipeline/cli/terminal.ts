import { styleText } from 'node:util';
import type { Reporter } from '../run/reporter.js';

// Results go to standard output. Progress, notes and errors go to standard error.

function wantsColour(stream: NodeJS.WriteStream): boolean {
  return Boolean(stream.isTTY) && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
}

/** Labels and file names are users' text, and must not be able to drive the terminal. */
function plain(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, '�');
}

export function say(text = ''): void {
  process.stdout.write(`${plain(text)}\n`);
}

export function tell(text: string): void {
  process.stderr.write(`${plain(text)}\n`);
}

export function warn(kind: 'note' | 'warning' | 'error', text: string): void {
  const colour = ({ note: 'cyan', warning: 'yellow', error: 'red' } as const)[kind];
  process.stderr.write(`${wantsColour(process.stderr) ? styleText(colour, kind) : kind}: ${plain(text)}\n`);
}

/** Rows as aligned columns. A column of numbers is set to the right. */
export function columns(rows: readonly (readonly string[])[]): string {
  const widths = rows[0].map((_, i) => Math.max(...rows.map((row) => row[i].length)));
  const numeric = rows[0].map((_, i) => rows.slice(1).every((row) => !Number.isNaN(Number(row[i]))));
  return rows
    .map((row) =>
      row
        .map((cell, i) => (numeric[i] ? cell.padStart(widths[i]) : cell.padEnd(widths[i])))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}

function duration(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

const PIPE_INTERVAL_MS = 5000;

/** A line that rewrites itself on a terminal, and an occasional plain line in a log. */
export class Progress {
  private readonly startedMs = performance.now();
  private shownMs = -Infinity;
  private done = 0;

  constructor(
    private readonly verb: string,
    private readonly total: number,
  ) {}

  advance(): void {
    this.show(this.done + 1);
  }

  /** Closes the line, however many are done. */
  end(done: number): void {
    this.show(done, '', true);
  }

  show(done: number, detail = '', finished = done >= this.total): void {
    this.done = done;
    const nowMs = performance.now();
    const seconds = (nowMs - this.startedMs) / 1000;
    const timing = finished
      ? ` in ${duration(seconds)}`
      : done
        ? `, about ${duration((seconds * (this.total - done)) / done)} left`
        : '';
    const line = `${this.verb} ${done} of ${this.total}${timing}${detail}`;
    if (wantsColour(process.stderr)) {
      process.stderr.write(`\r${line}\x1b[K${finished ? '\n' : ''}`);
    } else if (finished || nowMs - this.shownMs > PIPE_INTERVAL_MS) {
      this.shownMs = nowMs;
      tell(line);
    }
  }
}

export const TERMINAL: Reporter = { say, tell, progress: (verb, total) => new Progress(verb, total) };
