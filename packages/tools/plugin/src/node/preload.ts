// `node --import causeline/await-traces app.js`. It exports nothing.

import type { LoadFnOutput, LoadHookContext } from 'node:module';
import { modules } from '../builtins.js';
import { TEXT_PEERS, checkPeers } from '../peers.js';
import { install } from '../runtime/install.js';
import { type Load, createLoad, loadedWith, warn } from './load.js';
import { type Settings, measuresCoverage, readSettings, readsMaps } from './settings.js';
import { adviceOn } from './tally.js';

type LoadSync = (url: string, context: LoadHookContext) => LoadFnOutput;

/** What the types of Node 20 lack. */
interface Loader {
  registerHooks(hooks: { load(...args: [...Parameters<LoadSync>, LoadSync]): LoadFnOutput }): void;
  prototype: { _compile(source: string, filename: string, ...rest: unknown[]): unknown };
}

/** By now a server has loaded its code. */
const STARTED_MS = 5000;
const SHARED = 'causeline/await-traces';

const loader = modules as unknown as Loader;
const threads = process.getBuiltinModule('node:worker_threads');

checkPeers('await-traces', TEXT_PEERS);
if (!measuresCoverage(process)) start();
else if (threads.isMainThread) warn('Causeline adds no await traces while Node measures coverage.');

function start(): void {
  // A worker belongs to the app that started it.
  const inherited = threads.getEnvironmentData(SHARED) as Settings | undefined;
  const settings = inherited ?? readSettings();
  threads.setEnvironmentData(SHARED, settings);

  const load = createLoad(settings, readsMaps);
  install();
  hookModules(load, settings);
  hookCommonJs(load);
  if (!inherited) adviseOnce(settings);
}

function hookModules(load: Load, settings: Settings): void {
  if (hasSoundSyncHooks()) {
    return loader.registerHooks({
      load: (url, context, next) => loadedWith(load, /^module/, url, next(url, context)),
    });
  }
  try {
    modules.register('./await-hooks.js', import.meta.url, {
      data: { ...settings, readsMaps: readsMaps() },
    });
  } catch (error) {
    const [reason] = String((error as Error).message).split(':');
    warn(
      `Causeline cannot transform ES modules here (${reason}). In Jest, use the plugin causeline/babel.`,
    );
  }
}

/** Before 24.13 and 25.1, `registerHooks` breaks CommonJS beside another tool's `register`. */
function hasSoundSyncHooks(): boolean {
  const [major = 0, minor = 0] = process.versions.node.split('.').map(Number);
  return (
    'registerHooks' in loader && (major > 25 || (major > 23 && minor >= (major > 24 ? 1 : 13)))
  );
}

/** Compilers such as ts-node and @babel/register come after any hook. Each of them ends in this method. */
function hookCommonJs(load: Load): void {
  const { prototype } = loader;
  const compile = prototype._compile;
  prototype._compile = function (source, filename, ...rest) {
    return compile.call(this, load(source, filename), filename, ...rest);
  };
}

function adviseOnce({ tally }: Settings): void {
  const timer = setTimeout(advise, STARTED_MS).unref?.();
  process.on('exit', advise);

  function advise(): void {
    clearTimeout(timer);
    process.off('exit', advise);
    const advice = adviceOn(tally);
    if (advice) warn(advice);
  }
}
