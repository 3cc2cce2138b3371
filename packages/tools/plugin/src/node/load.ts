import type { LoadFnOutput } from 'node:module';
import { attempt } from '../attempt.js';
import { fs, urls } from '../builtins.js';
import { verdictOn } from '../files.js';
import { isCandidate, isTransformed } from '../text/candidates.js';
import { commentOf, inputMapOf, throughInput } from '../text/source-map.js';
import { type Splice, spliced } from '../text/splices.js';
import { transformText } from '../text/transform.js';
import { openCache } from './cache.js';
import type { Settings } from './settings.js';
import { type Outcome, note } from './tally.js';
import { VERSION } from './version.js';

/** Gives a module's source as Node is to run it. `name` is its name in a stack: a path or a `file:` address. */
export type Load = (source: string, name: string) => string;

/** The peers and their own dependencies, which cannot be transformed while they load. */
const TOOLS = /[\\/]node_modules[\\/](?:@babel[\\/]parser|magic-string|@jridgewell)[\\/]/;

/** A hooks' thread has a `process.stderr` that goes through the main one, which may end before it is written. */
export function warn(message: string): void {
  attempt(() => fs.writeSync(2, `${message}\n`));
}

export function createLoad(settings: Settings, needsMap: (source: string) => boolean): Load {
  const cache = openCache<readonly Splice[]>(settings.cache);

  function load(source: string, name: string): [Outcome, code?: string] {
    const path = name.startsWith('file:') ? urls.fileURLToPath(name) : name;
    const verdict = TOOLS.test(path) ? 'dependency' : verdictOn(path, settings, settings.app);
    if (verdict !== 'wanted') return [verdict];
    if (!isCandidate(source)) return ['plain'];
    if (isTransformed(source)) return ['built'];

    const hasMap = needsMap(source);
    // The map that is made leads through the compiler's, which may be a file of its own.
    const maps = hasMap ? JSON.stringify([inputMapOf(source, path)]) : '';
    const splices = cache([VERSION, name, maps, source], () =>
      splicesFor(source, name, path, hasMap),
    );
    return splices?.length ? ['transformed', spliced(source, splices)] : ['plain'];
  }

  return (source, name) => {
    const [outcome, code = source] = load(source, name);
    note(settings.tally, outcome);
    return code;
  };
}

/** A file that cannot be parsed gives nothing to keep, so that each start warns of it. */
function splicesFor(
  source: string,
  name: string,
  path: string,
  hasMap: boolean,
): readonly Splice[] | undefined {
  const url = urls.pathToFileURL(path).href;
  const input = inputMapOf(source, path);
  let unchanged: Splice[] | undefined = [];
  const result = transformText(source, {
    path,
    hasRuntime: true,
    isFinal: true,
    // A loader such as tsx compiles in place and maps the stacks. Its lines are not the file's.
    nameInStack: input?.sources.includes(url) ? undefined : name,
    warn(message) {
      unchanged = undefined;
      warn(message);
    },
  });
  if (!result || !hasMap) return result?.splices ?? unchanged;
  const map = throughInput({ ...result.map(), sources: [url] }, input);
  return [...result.splices, [source.length, commentOf(map)]];
}

/** What a module hook gives, with its source transformed if its format is one of `formats`. */
export function loadedWith(
  load: Load,
  formats: RegExp,
  url: string,
  loaded: LoadFnOutput,
): LoadFnOutput {
  const { format, source } = loaded;
  if (!source || !url.startsWith('file:') || !formats.test(format ?? '')) return loaded;
  const text = typeof source === 'string' ? source : new TextDecoder().decode(source);
  const code = load(text, url);
  return code === text ? loaded : { ...loaded, source: code };
}
