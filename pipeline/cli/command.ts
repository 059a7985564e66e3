import type { Flags } from './flags.js';

/**
 * One command. `Args` holds the values of its flags, by their camel-case names; the compiler checks that each has
 * a flag that yields its type. `Operand` names the one word that follows the command, if it takes one.
 */
export interface Command<Args, Operand extends string = never> {
  usage: [Operand] extends [never] ? string : `${string} <${Operand}>`;
  summary: string;
  examples: string[];
  flags: Flags<Args>;
  /** Returns the exit code. */
  run: (args: Args & Record<Operand, string>) => number | Promise<number>;
}

/** A command as the parser sees it, whatever its arguments. */
export interface AnyCommand extends Omit<Command<Record<string, unknown>>, 'run'> {
  run: (args: never) => number | Promise<number>;
}
