import type { Flags } from './flags.js';

/** One command. `Args` holds its operand and its flags, by their camel-case names, as `flags` parses them. */
export interface Command<Args = never> {
  usage: string;
  summary: string;
  examples: string[];
  flags: Flags;
  /** Returns the exit code. */
  run: (args: Args) => number | Promise<number>;
}
