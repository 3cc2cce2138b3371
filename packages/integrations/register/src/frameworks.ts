// Sentry's SDK catches a framework's errors only if it is set up before the framework loads.

import { readFileSync, realpathSync } from 'node:fs';
import Module from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { get, safely } from '@causeline/core/base';

// express, or its file in a node_modules folder, which is how an ES module's import asks for it
const COMMONJS = /(?:^|node_modules[\\/])(?:express|fastify|koa|@hapi[\\/]hapi)(?:$|[\\/])/;

/** Nothing tells of an ES module before it has been loaded, so these are known by the app's manifest. */
const ES_MODULES = /^(?:hono|nitro|nitropack|@orpc\/server|@modelcontextprotocol\/(?:sdk|server))$/;

/** Calls `setUp` once, before a server's framework loads. Returns a function to stop. */
export function beforeFramework(setUp: () => void): () => void {
  if (dependenciesOfApp().some((name) => ES_MODULES.test(name))) {
    setUp();
    return () => {};
  }
  // Node 20 has no public way to see a `require`.
  const loader = Module as unknown as { _load(request: string, ...rest: unknown[]): unknown };
  const { _load: original } = loader;
  let isWatching = true;

  function load(this: unknown, ...args: Parameters<typeof original>): unknown {
    if (isWatching && COMMONJS.test(args[0])) {
      stop();
      safely(setUp);
    }
    return original.apply(this, args);
  }
  function stop(): void {
    isWatching = false;
    if (loader._load === load) loader._load = original;
  }
  if (typeof original === 'function') loader._load = load;
  return stop;
}

function dependenciesOfApp(): string[] {
  const script = safely(() => realpathSync(process.argv[1] ?? '')) ?? resolve('package.json');
  for (let folder = dirname(script); folder !== dirname(folder); folder = dirname(folder)) {
    const text = safely(() => readFileSync(join(folder, 'package.json'), 'utf8'));
    const dependencies = text && safely(() => get(JSON.parse(text.trimStart()), 'dependencies'));
    if (dependencies) return Object.keys(dependencies);
  }
  return [];
}
