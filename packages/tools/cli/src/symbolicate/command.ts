import { readFileSync, statSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { getText, safely } from '@causeline/core/base';
import { checkPeers } from '@causeline/plugin/for-cli';
import { type Command, UsageError } from '../command.js';
import { rewriteFrames } from './frames.js';
import { openMaps } from './maps.js';
import { stacksIn } from './paste.js';

const HELP = `Usage: causeline symbolicate [file] --maps <folder>

Prints a minified stack with the files, lines and function names of its source.
It reads the file, or else standard input: a stack as text, a JSON string, or
log records that hold stacks.

  --maps <folder>   The source maps of the build that made the stack.`;

export const symbolicate: Command = {
  help: HELP,
  options: ['maps'],
  async run(file, { maps: folder }) {
    if (!folder) throw new UsageError(`name the folder of the source maps.\n\n${HELP}`);
    if (!safely(() => statSync(folder).isDirectory()))
      throw new UsageError(`there is no folder ${folder}.`);
    needPeers();

    const stacks = stacksIn(await read(file));
    if (stacks.length === 0)
      throw new UsageError('the input has no frame with a file, a line and a column.');
    const maps = openMaps(folder);
    const texts = stacks.map((stack) => rewriteFrames(stack, maps.originOf));
    const notes = [...maps.troubles].join('\n');
    return { lines: [[...texts, notes].filter(Boolean).join('\n\n')], code: 0 };
  },
};

function needPeers(): void {
  try {
    checkPeers('symbolicate', ['@babel/parser', '@jridgewell/trace-mapping']);
  } catch (error) {
    throw new UsageError(getText(error, 'message')?.replace('Causeline ', ''));
  }
}

async function read(file = '-'): Promise<string> {
  const bytes = file === '-' ? await buffer(process.stdin) : safely(() => readFileSync(file));
  if (!bytes) throw new UsageError(`cannot read the file ${file}.`);
  // Windows PowerShell's `>` writes UTF-16.
  return new TextDecoder(bytes[0] === 0xff ? 'utf-16le' : 'utf-8').decode(bytes);
}
