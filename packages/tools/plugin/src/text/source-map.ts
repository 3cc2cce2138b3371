import { attempt } from '../attempt.js';
import { fs, urls } from '../builtins.js';
import { peer } from '../peers.js';
import { PROBE, type Site } from '../plan/snippets.js';
import type { Splice } from './splices.js';

export interface SourceMap {
  version: number;
  sources: string[];
  sourcesContent?: string[];
  names: string[];
  mappings: string;
}

const PROBE_CALL = new RegExp(`${PROBE}\\((\\d+)`, 'g');
const MAP_COMMENT = /\/\/# sourceMappingURL=(\S+)\s*$/;

/** The map of an edited text, in which each probe stands at its await. */
export function mapOf(
  source: string,
  splices: readonly Splice[],
  sites: readonly Site[],
  path: string,
): SourceMap {
  const loaded = peer('magic-string');
  const text = new (loaded.default ?? loaded)(source);
  for (const [at, added, removed] of splices) {
    if (removed) text.update(at, at + removed, added);
    else text.appendLeft(at, added);
  }
  const decoded = text.generateDecodedMap({
    source: path,
    hires: 'boundary',
    includeContent: true,
  });
  text.toString().split('\n').forEach((line, index) => {
    if (!line.includes(PROBE)) return;
    const segments = (decoded.mappings[index] ??= []);
    for (const call of line.matchAll(PROBE_CALL)) {
      const start = sites[Number(call[1]) - 1]?.node.loc?.start;
      if (start) segments.push([call.index, 0, start.line - 1, start.column]);
    }
    segments.sort(([one], [other]) => one - other);
  });
  const { names, mappings } = new loaded.SourceMap(decoded);
  return { version: 3, sources: [path], sourcesContent: [source], names, mappings };
}

function referenceIn(source: string): string | undefined {
  return MAP_COMMENT.exec(source.slice(source.lastIndexOf('//# source')))?.[1];
}

export function hasInputMap(source: string): boolean {
  return referenceIn(source) !== undefined;
}

/** The map that a compiler has left in or beside a file, with its sources as absolute addresses. */
export function inputMapOf(source: string, path: string): SourceMap | undefined {
  const reference = referenceIn(source);
  if (!reference) return undefined;
  return attempt(() => {
    const inline = /^data:.*?;base64,(.*)/.exec(reference)?.[1];
    const url = new URL(inline ? '' : reference, urls.pathToFileURL(path));
    const json = inline ? Buffer.from(inline, 'base64') : fs.readFileSync(urls.fileURLToPath(url));
    const { sourceRoot, ...map } = JSON.parse(json.toString()) as SourceMap & {
      sourceRoot?: string;
    };
    const root = sourceRoot ? sourceRoot.replace(/\/?$/, '/') : '';
    return { ...map, sources: map.sources.map((name) => new URL(root + name, url).href) };
  });
}

/** One map from the transformed code to what the file was compiled from. */
export function throughInput(map: SourceMap, input: SourceMap | undefined): SourceMap {
  if (!input) return map;
  const loaded = peer('@jridgewell/remapping') as { default?: unknown };
  const remap = (loaded.default ?? loaded) as (maps: SourceMap[], load: () => null) => SourceMap;
  return attempt(() => ({ ...remap([map, input], () => null) })) ?? map;
}

/** What makes code carry its map. The last such comment in a file is the one that counts. */
export function commentOf(map: SourceMap): string {
  const encoded = Buffer.from(JSON.stringify(map)).toString('base64');
  return `\n//# sourceMappingURL=data:application/json;base64,${encoded}\n`;
}
