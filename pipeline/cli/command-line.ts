import yargs, { type Argv } from 'yargs';
import { UsageError } from '../../src/errors.js';
import { flagName } from '../campaign/field.js';
import type { AnyCommand } from './command.js';
import { COMMANDS } from './commands/index.js';
import { EXIT } from './exit-codes.js';
import { VERSION } from '../version.js';

const EXIT_CODES =
  'Exit codes: 0 done, 1 failed, 2 wrong usage or sheet, 3 done but some recordings were skipped or cut short, 4 validate found a difference.';

function parserFor(words: readonly string[], command: string, examples: readonly string[]): Argv {
  // The type declarations lack this method. Every flag is parsed as text, so its type would only mislead.
  const parser = yargs([...words]) as Argv & { usageConfiguration(options: object): Argv };
  return parser
    .usageConfiguration({ 'hide-types': true })
    .scriptName('clutterfit')
    .parserConfiguration({
      'parse-numbers': false,
      'parse-positional-numbers': false,
      'greedy-arrays': false,
      'dot-notation': false,
    })
    .locale('en')
    .version(VERSION)
    .alias('h', 'help')
    .wrap(Math.min(process.stdout.columns || 110, 110))
    .exitProcess(false)
    .epilogue(['Examples:', ...examples.map((example) => `  $0 ${example}`), '', EXIT_CODES].join('\n'))
    .fail((message) => {
      throw new UsageError(
        `${message.replace(/(?<![.?])$/, '.')} See "${['clutterfit', command, '--help'].filter(Boolean).join(' ')}".`,
      );
    });
}

/** yargs would take a value such as the -05:00 of `--wind-zone -05:00` for more flags, so it is joined to its own. */
function joinDashedValues(words: readonly string[]): string[] {
  const isValue = (i: number): boolean => /^-\d/.test(words[i] ?? '') && /^--[^=]+$/.test(words[i - 1] ?? '');
  return words.flatMap((word, i) => (isValue(i) ? [] : isValue(i + 1) ? `${word}=${words[i + 1]}` : word));
}

async function runCommand(
  { usage, summary, examples, flags, run }: AnyCommand,
  words: readonly string[],
): Promise<number> {
  const [name, operand] = usage.split(' ');
  const wanted = operand ? 1 : 0;
  const args = parserFor(joinDashedValues(words), name, examples)
    .usage(`$0 ${usage}\n\n${summary}`)
    .options(Object.fromEntries(Object.entries(flags).map(([key, flag]) => [flagName(key), flag])))
    .strictOptions()
    .demandCommand(
      wanted,
      wanted,
      `It needs ${operand}`,
      `It takes ${operand ? `one ${operand}` : 'only flags'}; put quotes round a path with spaces, or a glob`,
    )
    .parseSync();
  if (args.help || args.version) return EXIT.done;
  return run({ ...args, ...(operand && { [operand.slice(1, -1)]: args._[0] }) } as never);
}

/** Runs one command and returns its exit code. */
export async function runCommandLine(words: readonly string[]): Promise<number> {
  const command = COMMANDS.find(({ usage }) => usage.split(' ')[0] === words[0]);
  if (command) return runCommand(command, words.slice(1));
  const parser = parserFor(
    words,
    '',
    COMMANDS.map(({ examples }) => examples[0]),
  );
  for (const { usage, summary } of COMMANDS) parser.command(usage, summary);
  const args = parser
    .usage('Characterise ground clutter from recorded radar I/Q.\n\n$0 <command>')
    .strict()
    .recommendCommands()
    .demandCommand(1, 'Name a command')
    .parseSync();
  if (args.help || args.version) return EXIT.done;
  throw new UsageError('Put the command first, before its flags. See "clutterfit --help".');
}
