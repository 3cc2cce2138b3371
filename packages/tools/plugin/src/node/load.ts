import { fileURLToPath, pathToFileURL } from 'node:url';
import { type AwaitTracesOptions, fileFilter } from '../options.js';
import { inputMapOf, throughInput, withInlineMap } from '../text/source-map.js';
import { transformText } from '../text/transform.js';

/** Gives a module's source as Node is to run it. `name` is its name in a stack: a path or a `file:` address. */
type Load = (source: string, name: string) => string;

/** A preload takes no arguments, so its options are in the environment. */
function optionsOf({ env }: NodeJS.Process): AwaitTracesOptions {
  const list = (text = ''): string[] => text.split(',').flatMap((part) => part.trim() || []);
  return {
    include: list(env['CAUSELINE_TRACE_INCLUDE']),
    exclude: list(env['CAUSELINE_TRACE_EXCLUDE']),
  };
}

export function createLoad(warn: (message: string) => void): Load {
  const isWanted = fileFilter('await-traces', optionsOf(process));
  return (source, name) => {
    const path = name.startsWith('file:') ? fileURLToPath(name) : name;
    if (!isWanted(path)) return source;
    const url = pathToFileURL(path).href;
    const input = inputMapOf(source, path);
    // A loader such as tsx compiles in place and turns source maps on. Its lines are not the file's.
    const nameInStack = input?.sources.includes(url) ? undefined : name;
    const result = transformText(source, { path, hasRuntime: true, nameInStack, warn });
    if (!result) return source;
    return withInlineMap(result.code, throughInput({ ...result.map, sources: [url] }, input));
  };
}
