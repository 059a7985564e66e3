import yargs from 'yargs';
import { UsageError } from '../src/errors.js';
import { COMMANDS } from './commands/index.js';
import { EXIT } from './exit-codes.js';
import type { Arguments } from './flags.js';
import { VERSION } from './version.js';

const EXIT_CODES =
  'Exit codes: 0 done, 1 failed, 2 wrong usage or sheet, 3 done but some recordings were skipped or cut short, 4 validate found a difference.';

/** Runs one command and returns its exit code. */
export async function runCommandLine(words: readonly string[]): Promise<number> {
  let chosen: (() => Promise<number>) | undefined;
  const parser = yargs([...words])
    .scriptName('clutterfit')
    .usage('Characterise ground clutter from recorded radar I/Q.\n\n$0 <command>')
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
    .strict()
    .recommendCommands()
    .demandCommand(1, 'Name a command')
    .exitProcess(false)
    .epilogue(EXIT_CODES)
    .fail((message) => {
      const command = COMMANDS.map(({ usage }) => usage.split(' ')[0]).find((name) => name === words[0]);
      throw new UsageError(
        `${message.replace(/(?<![.?])$/, '.')} See "clutterfit ${command ? `${command} ` : ''}--help".`,
      );
    });
  for (const { usage, summary, examples, flags, load } of COMMANDS) {
    parser.example(`$0 ${examples[0]}`, '');
    parser.command(
      usage,
      summary,
      (command) =>
        examples.reduce((each, example) => each.example(`$0 ${example}`, ''), command.options(flags)),
      (args: Arguments) => void (chosen = async () => (await load())(args)),
    );
  }
  await parser.parseAsync();
  return (await chosen?.()) ?? EXIT.done;
}
