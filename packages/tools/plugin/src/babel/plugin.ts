import type { Program } from '@babel/types';
import type { AwaitTracesOptions } from '../files.js';
import { fileFilter } from '../options.js';
import { planEdits } from '../plan/plan.js';
import { preludeOf } from '../plan/prelude.js';
import { RECORD } from '../plan/snippets.js';
import { type Parse, rebuild } from './rebuild.js';

/** What this plugin uses of Babel's API. */
interface Babel {
  readonly template: { program: { ast(code: string, options: object): Program } };
}

interface ProgramPath {
  readonly node: Program;
  readonly scope: { crawl(): void };
}

interface Pass {
  readonly filename?: string | undefined;
  readonly file: { readonly code?: string };
}

/** A snippet is a part of a function's body, and has no placeholders of Babel's. */
const SNIPPET = { placeholderPattern: false, allowReturnOutsideFunction: true };

/** The await transform for Babel, and so for Metro and Jest: `plugins: ['causeline/babel']`. */
export function awaitTracesPlugin(
  babel: object,
  options: AwaitTracesOptions = {},
): { name: string; visitor: object } {
  const isWanted = fileFilter('babel', options);
  const parse: Parse = (code) => (babel as Babel).template.program.ast(code, SNIPPET).body;
  return {
    name: 'causeline-await-traces',
    visitor: {
      // All at once and on the way in, before a preset compiles the awaits away.
      Program({ node, scope }: ProgramPath, { filename = '', file }: Pass) {
        if (!isWanted(filename) || file.code?.includes(RECORD)) return;
        const plan = planEdits(node);
        if (plan.edits.length === 0) return;
        node.body = [...parse(preludeOf(node)), ...rebuild(node, plan, parse).body];
        scope.crawl();
      },
    },
  };
}
