import { parseArgs } from 'node:util';
import { formatError } from '@causeline/core';
import { getText } from '@causeline/core/base';
import { check } from './check.js';
import { type Command, type Output, UsageError } from './command.js';
import { outbox } from './outbox.js';
import { symbolicate } from './symbolicate/command.js';

const COMMANDS = new Map<string, Command>(Object.entries({ check, outbox, symbolicate }));

const HELP = `Usage: causeline <command>

  check <set-up file>   Send a test report, and say for each adapter whether it arrived.
  outbox [id]           List the reports that wait on this machine, or show one.
  symbolicate [file]    Print a minified stack with its source's files, lines and names.

Each command has --help.`;

const USAGE_CODE = 2;

/** Runs a command, and ends the process: a set-up file may have started a server. */
export async function main(args: readonly string[]): Promise<void> {
  const { lines, code } = await run(args).catch((error: unknown): Output => {
    const isUsage = error instanceof UsageError || getText(error, 'code')?.includes('PARSE_ARGS');
    return isUsage
      ? { lines: [`causeline: ${getText(error, 'message')}`], code: USAGE_CODE }
      : { lines: [formatError(error, { redact: true })], code: 1 };
  });
  const stream = code === USAGE_CODE ? process.stderr : process.stdout;
  // A reader such as `head` may close the pipe early.
  stream.on('error', () => {}).write(`${lines.join('\n')}\n`, () => process.exit(code));
}

async function run([name, ...args]: readonly string[]): Promise<Output> {
  if (name === undefined) return { lines: [HELP], code: USAGE_CODE };
  if (['--help', '-h', 'help'].includes(name)) return { lines: [HELP], code: 0 };
  const command = COMMANDS.get(name);
  if (!command) throw new UsageError(`there is no command "${name}".\n\n${HELP}`);

  const texts = command.options.map((option) => [option, { type: 'string' }] as const);
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: { ...Object.fromEntries(texts), help: { type: 'boolean', short: 'h' } },
  });
  const { help, ...options } = values;
  if (help) return { lines: [command.help], code: 0 };
  if (positionals.length > 1) throw new UsageError(`too many arguments.\n\n${command.help}`);
  return command.run(positionals[0], options);
}
