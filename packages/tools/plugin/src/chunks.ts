// Rollup shakes nothing inside a `try`, where a polyfill may be testing for a feature. So it gets the
// app's code as it was written, and the transform gets the chunks that it makes of it.

import { isCandidate, isTransformed } from './text/candidates.js';
import type { Range } from './text/positions.js';

/** What this needs of Rollup's `RenderedChunk`. */
export interface Chunk {
  readonly fileName: string;
  readonly modules: Readonly<Record<string, { readonly code: string | null }>>;
}

/** Where in a chunk's code the modules are that are to be transformed. */
export function rangesIn(
  code: string,
  { modules }: Chunk,
  isWanted: (id: string) => boolean,
  warn: (message: string) => void,
): Range[] {
  const ranges: Range[] = [];
  let from = 0;
  for (const [id, module] of Object.entries(modules)) {
    const text = module.code ?? '';
    const start = code.indexOf(text, from);
    if (start >= 0) from = start + text.length;
    if (!isWanted(id) || !isCandidate(text) || isTransformed(text)) continue;
    if (start >= 0) ranges.push([start, from]);
    else
      warn(`Causeline left ${id} without await traces, as another plugin has changed its chunk.`);
  }
  return ranges;
}
