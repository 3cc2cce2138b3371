import { type Edit, type PlanOptions, planEdits } from '../plan/plan.js';
import { preludeOf } from '../plan/prelude.js';
import { sparingAsserts } from './asserts.js';
import { isCandidate, isTransformed } from './candidates.js';
import { parse } from './parse.js';
import { type Range, positionsIn } from './positions.js';
import { type SourceMap, mapOf } from './source-map.js';
import { type Splice, spliced, splicesOf } from './splices.js';

export interface TextOptions extends PlanOptions {
  /** The file's path, for its extension and for messages. */
  readonly path: string;
  /** The record is already installed, so the file need not bring it in. */
  readonly hasRuntime?: boolean;
  /** The file only brings in the record. The rest is added to its chunk. */
  readonly isDeferred?: boolean;
  /** The parts of a chunk that are to be transformed. */
  readonly ranges?: readonly Range[];
  readonly warn: (message: string) => void;
}

export interface Transformed {
  readonly code: string;
  readonly splices: readonly Splice[];
  /** It costs as much as all the rest, so it is made only when asked for. */
  map(): SourceMap;
}

/** Transforms source text. It gives undefined for a file that is to stay as it is. */
export function transformText(source: string, options: TextOptions): Transformed | undefined {
  if (!options.ranges && (!isCandidate(source) || isTransformed(source))) return undefined;
  try {
    return edited(source, options);
  } catch (error) {
    options.warn(
      `Causeline left ${options.path} without await traces, as it could not be parsed: ${(error as Error).message}`,
    );
    return undefined;
  }
}

function edited(source: string, options: TextOptions): Transformed | undefined {
  const { path, hasRuntime, isFinal, isDeferred, ranges } = options;
  const program = parse(source, path);
  const positions = positionsIn(source, program);
  const plan = planEdits(program, {
    ...options,
    isPlain: ({ start, end }) => !isCandidate(source.slice(start ?? 0, end ?? 0)),
  });
  let edits = ranges ? plan.edits.filter((edit) => liesIn(ranges, edit)) : plan.edits;
  if (isFinal && edits.length > 0 && /\bassert\b/.test(source))
    edits = sparingAsserts(edits, program, positions);
  if (edits.length === 0) return undefined;

  const splices = isDeferred ? [] : splicesOf(edits, positions);
  const [first] = program.body;
  if (first && !hasRuntime) {
    const semicolon = program.directives.length > 0 ? ';' : '';
    splices.unshift([positions.before(first), semicolon + preludeOf(program)]);
  }
  const code = spliced(source, splices);
  return { code, splices, map: () => mapOf(source, splices, plan.sites, path) };
}

function liesIn(ranges: readonly Range[], { owner, first }: Edit): boolean {
  const at = (owner.type === 'Program' ? first : owner).start ?? 0;
  return ranges.some(([start, end]) => start <= at && at < end);
}
