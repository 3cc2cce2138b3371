import { readFileSync, readdirSync } from 'node:fs';
import { basename, join, relative, sep } from 'node:path';
import type { TraceMap } from '@jridgewell/trace-mapping';
import { get, getText, safely } from '@causeline/core/base';
import { type NameAt, functionNamesIn, peer, referenceIn } from '@causeline/plugin/for-cli';
import type { Origin, Placed } from './frames.js';

/** The source maps in a folder. Each is read when a frame first needs it. */
export interface Maps {
  readonly originOf: (frame: Placed) => Origin | undefined;
  /** One line for each script whose frames have been left as they were. */
  readonly troubles: ReadonlySet<string>;
}

interface Opened {
  readonly path: string;
  readonly map: TraceMap;
  /** Hermes' bytecode counts from 0, and every other engine from 1. */
  readonly firstColumn: number;
  readonly names: Map<string, NameAt | undefined>;
}

const ENGINE = /^(?:node|bun|ext|wasm):|^internal\/|InternalBytecode\.js$/;

export function openMaps(folder: string): Maps {
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' });
  const opened = new Map<string, Opened | undefined>();
  const troubles = new Set<string>();

  function open(script: string): Opened | undefined {
    const name = script.split('/').at(-1);
    const [file, rival] = nearest(files, script);
    try {
      const found = file && !rival ? read(join(folder, file)) : undefined;
      if (rival)
        troubles.add(`Both ${file} and ${rival} could be for ${name}. Name a narrower folder.`);
      else if (!found) troubles.add(`There is no ${name}.map in ${folder}.`);
      return found;
    } catch (error) {
      troubles.add(`The map of ${name} cannot be read: ${getText(error, 'message')}`);
      return undefined;
    }
  }

  function originOf(frame: Placed): Origin | undefined {
    if (ENGINE.test(frame.file)) return undefined;
    const script = pathOf(frame.file);
    if (!opened.has(script)) opened.set(script, open(script));
    const found = opened.get(script);
    const origin = found && originIn(found, frame);
    if (found && !origin)
      troubles.add(`${found.path} lacks some of these positions. It may be from another build.`);
    return origin;
  }

  return { originOf, troubles };
}

/** A frame's file with forward slashes, and without its query. Metro's may follow `//&`. */
function pathOf(file: string): string {
  const path = file.replace(/(?:[?#]|\/\/&).*/, '').replaceAll('\\', '/');
  return safely(() => decodeURIComponent(path)) ?? path;
}

/** The maps, or else the scripts, whose paths end most like the frame's. */
function nearest(files: readonly string[], script: string): string[] {
  const wanted = script.split('/').reverse();
  const likeness = (file: string): number => {
    const parts = file
      .replace(/\.map$/, '')
      .split(sep)
      .reverse();
    const differs = parts.findIndex((part, index) => part !== wanted[index]);
    // Of two that match as far, the one whose whole path matches is the nearer.
    return differs < 0 ? parts.length + 0.5 : differs;
  };
  const namesakes = files.filter((file) => basename(file).replace(/\.map$/, '') === wanted[0]);
  const most = Math.max(...namesakes.map(likeness));
  const best = namesakes.filter((file) => likeness(file) === most);
  return best.filter((file) => !best.includes(`${file}.map`));
}

/** Reads a map, or the one that a script names or holds. */
function read(path: string): Opened | undefined {
  const text = new TextDecoder().decode(readFileSync(path));
  if (path.endsWith('.map')) return parse(text, path);
  const reference = referenceIn(text);
  const inline = reference && /^data:.*?;base64,(.*)/.exec(reference)?.[1];
  if (inline) return parse(Buffer.from(inline, 'base64').toString(), path);
  const named = reference && join(path, '..', pathOf(reference));
  return named?.endsWith('.map') ? read(named) : undefined;
}

function parse(text: string, path: string): Opened {
  const json = JSON.parse(text) as ConstructorParameters<typeof TraceMap>[0];
  if (!get(json, 'mappings') && !get(json, 'sections')) throw new Error('It has no mappings.');
  const address = relative('', path).replaceAll(sep, '/');
  const map = new (peer('@jridgewell/trace-mapping').AnyMap)(json, address);
  return {
    path,
    map,
    firstColumn: get(json, 'x_hermes_function_offsets') ? 0 : 1,
    names: new Map(),
  };
}

function originIn({ map, firstColumn, names }: Opened, frame: Placed): Origin | undefined {
  const { originalPositionFor, sourceContentFor } = peer('@jridgewell/trace-mapping');
  const { source, line, column } = originalPositionFor(map, {
    line: frame.line,
    column: Math.max(frame.column - firstColumn, 0),
  });
  if (source === null) return undefined;
  if (!names.has(source)) {
    const text = sourceContentFor(map, source) ?? safely(() => readFileSync(source, 'utf8'));
    names.set(source, text ? functionNamesIn(text, pathOf(source)) : undefined);
  }
  const name = names.get(source)?.(line, column);
  return { file: source, line, column: column + 1, ...(name !== undefined && { function: name }) };
}
