import type { BlockStatement } from '@babel/types';
import { getText } from '@causeline/core/base';
import { peer } from '../peers.js';
import { type Edit, planEdits } from '../plan/plan.js';
import { preludeOf } from '../plan/prelude.js';
import { RECORD } from '../plan/snippets.js';
import { parse } from './parse.js';
import { type SourceMap, mapOf } from './source-map.js';

export interface TextOptions {
  /** The file's path, for its extension and for messages. */
  readonly path: string;
  /** The record is already installed, so the file need not bring it in. */
  readonly hasRuntime?: boolean;
  /** The file's name in a stack, if the awaits' positions are to be written into the code. */
  readonly nameInStack?: string | undefined;
  readonly warn: (message: string) => void;
}

/** Most files have nothing to transform, and this spares them the parser. */
const CANDIDATE = /\b(?:async|await)\b|(?<!\.)\bcatch\b/;

/** Transforms source text. It gives undefined for a file that is to stay as it is. */
export function transformText(
  source: string,
  { path, hasRuntime, nameInStack, warn }: TextOptions,
): { code: string; map: SourceMap } | undefined {
  if (!CANDIDATE.test(source) || source.includes(RECORD)) return undefined;
  try {
    const program = parse(source, path);
    const { edits, sites } = planEdits(program, nameInStack);
    if (edits.length === 0) return undefined;

    const loaded = peer('magic-string');
    const text = new (loaded.default ?? loaded)(source);
    for (const edit of edits) {
      const [start, end] = rangeOf(edit);
      const [before, after] = edit.around;
      const isResult = edit.kind === 'result';
      text.prependRight(start, isResult ? `{${before}return(` : before);
      text.appendLeft(end, isResult ? `)${after}}` : after);
    }
    if (!hasRuntime) text.appendLeft(program.body[0]?.start ?? 0, preludeOf(program));
    const code = text.toString();
    return { code, map: mapOf(text, code, sites, path) };
  } catch (error) {
    warn(
      `Causeline left ${path} without await traces, as it could not be parsed: ${getText(error, 'message')}`,
    );
    return undefined;
  }
}

function rangeOf({ kind, node }: Edit): [start: number, end: number] {
  const nodes = kind === 'block' ? (node as BlockStatement).body : [node];
  return [nodes[0]?.start ?? 0, nodes.at(-1)?.end ?? 0];
}
