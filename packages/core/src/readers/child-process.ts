// node:child_process, execa and their kin. The program and how it ended are sent, and not its arguments.

import { get, getText, isArray } from '../base/inspect.js';
import { MASK, OMITTED } from '../model/mask.js';
import { type Reader, facts, pick, textAt } from './reader.js';
import { withoutIds } from './wording.js';

const MAX_COMMAND = 8192;
const FAILED = 'Command failed: ';

// A word of a shell's command line, which may have quoted parts.
const WORD = /(?:"(?:\\[^]|[^"\\])*"?|'[^']*'?|[^\s"'])+/g;
const FLAG = /^--[a-z][a-z-]*(?:=|$)|^-[a-z]{1,3}$|^(?:&&|\|\|?|;|>>?|<)$/i;

// git push, sh ./backup.sh, node jobs/migrate.js
const SUBCOMMAND = /^[a-z]{1,12}$|^[\w./-]{1,128}\.(?:sh|[cm]?[jt]s|py|rb|php|pl|ps1)$/;

export const childProcess: Reader = {
  matches: (error) =>
    getText(error, 'cmd') !== undefined ||
    (getText(error, 'command') !== undefined && 'stderr' in error) ||
    isArray(get(error, 'spawnargs')) ||
    ('pid' in error && 'status' in error && 'output' in error),

  facts: (error) =>
    facts(
      { program: wordsOf(error).find(isProgram) },
      pick(error, 'code exitCode status signal signalName errno syscall path cwd'),
      ...['stdout', 'stderr'].map((key) => ({ [key]: get(error, key) && OMITTED })),
    ),

  identity(error) {
    const [program, next = ''] = shownWords(error);
    // A script that is written for each run has an id in its path.
    return [program, withoutIds(next), pick(error, 'exitCode status signal')];
  },
  inputs(error) {
    const shown = shownWords(error);
    const hidden = wordsOf(error).filter((word, index) => word !== shown[index]);
    return [
      get(error, 'spawnargs'),
      hidden.map((word) => word.replace(/^[\w-]+=/, '').replace(/^(["'])([^]*)\1$/, '$2')),
    ];
  },
  names: shownWords,

  message(error, own) {
    const line = lineOf(error);
    return line ? own.split(line).join(shownWords(error).join(' ')) : undefined;
  },
};

function lineOf(error: object): string {
  const given = textAt(error, 'escapedCommand cmd command');
  if (given) return given;
  // The synchronous functions keep it only in their message, in front of the program's error output.
  const message = getText(error, 'message') ?? '';
  if (!message.startsWith(FAILED)) return getText(error, 'path') ?? '';
  const output = `\n${(get(error, 'stderr') ?? '') as string}`;
  return message.slice(FAILED.length, message.endsWith(output) ? -output.length : undefined);
}

function wordsOf(error: object): string[] {
  return lineOf(error).slice(0, MAX_COMMAND).match(WORD) ?? [];
}

/** False for an assignment such as `NODE_ENV=test` in front of the program. */
function isProgram(word: string): boolean {
  return !/^\w+=/.test(word);
}

/** The command line with its values masked. The program, a subcommand, flags and words such as `eu` stay. */
function shownWords(error: object): string[] {
  const words = wordsOf(error);
  const program = words.findIndex(isProgram);
  return words.map((word, index) => {
    const isSubcommand = index === program + 1 && SUBCOMMAND.test(word);
    if (index === program || isSubcommand || /^[a-z]{1,3}$/.test(word)) return word;
    const name = (FLAG.exec(word) ?? /^[A-Z_]+=/.exec(word))?.[0] ?? '';
    return name === word ? word : name + MASK;
  });
}
