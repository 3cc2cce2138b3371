import { attempt } from '../attempt.js';
import { fs, urls } from '../builtins.js';
import { peer } from '../peers.js';
import { AT, PROBE, type Site } from '../plan/snippets.js';
import type { Splice } from './splices.js';

export interface SourceMap {
  version: number;
  sources: string[];
  sourcesContent?: string[];
  names: string[];
  mappings: string;
}

// Terser maps no `await`, so its frame takes the position of the `at = 1` before it.
const NAMES_SITE = new RegExp(`(?:${PROBE}\\(|${AT}=)([1-9]\\d*)`, 'g');
const MAP_COMMENT = /\/\/# sourceMappingURL=(\S+)\s*$/;

/** The map of an edited text, in which the code that names a site stands at that site. */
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
  text
    .toString()
    .split('\n')
    .forEach((line, index) => {
      for (const match of line.matchAll(NAMES_SITE)) {
        const start = sites[Number(match[1]) - 1]?.node.loc?.start;
        if (start)
          (decoded.mappings[index] ??= []).push([match.index, 0, start.line - 1, start.column]);
      }
      decoded.mappings[index]?.sort(([one], [other]) => one - other);
    });
  const { names, mappings } = new loaded.SourceMap(decoded);
  return { version: 3, sources: [path], sourcesContent: [source], names, mappings };
}

/** What a file's last `sourceMappingURL` comment names. */
export function referenceIn(source: string): string | undefined {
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
