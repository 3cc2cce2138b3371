// Whether a thread can start, and would reach a vendor by the way that the app's own request takes.

import type { Adapter } from '@causeline/core';
import { get, getText, isObject, safely } from '@causeline/core/base';
import { sdkOf } from '@causeline/core/for-hosts';
import { fs } from '../builtins.js';
import { hasFlag, isNode } from '../process/other-runtimes.js';

/** The marks that `@mswjs/interceptors` leaves on the global object while it is on. */
const INTERCEPTOR = /^(?:client-request|http)-interceptor$/;

/** A thread reserves up to half of this. V8 ends the whole process if it cannot. */
const ADDRESS_SPACE = 2 ** 30;

export function mayStartThread(): boolean {
  const permission = get(process, 'permission') as { has(scope: string): boolean } | undefined;
  const isAllowed = typeof SharedArrayBuffer === 'function' && (permission?.has('worker') ?? true);
  return isAllowed && hasWorkingFolder() && hasAddressSpace();
}

/** `process.cwd` remembers a folder that has been deleted, and a thread fails to start without one. */
function hasWorkingFolder(): boolean {
  try {
    return !!fs.realpathSync.native('.');
  } catch (error) {
    return get(error, 'code') !== 'ENOENT';
  }
}

/** Under `ulimit -v`. Only Linux enforces it. */
function hasAddressSpace(): boolean {
  const numberIn = (file: string, pattern: RegExp): number =>
    Number(pattern.exec(safely(() => fs.readFileSync(`/proc/self/${file}`, 'utf8')) ?? '')?.[1]);
  const limit = numberIn('limits', /^Max address space +(\d+)/m);
  return !limit || limit - numberIn('status', /^VmSize:\s+(\d+)/m) * 1024 > ADDRESS_SPACE;
}

/** The built-in adapters' SDKs have agents of their own. Any other may use the process's. */
export function goesDirectly(adapter: Adapter): boolean {
  return !usesProxy() && !isRerouted() && (!!sdkOf(adapter) || hasPlainAgents());
}

/** The runtime itself sends requests through a proxy, which the thread must not go round. */
function usesProxy(): boolean {
  const { env } = process;
  const isHonoured = !isNode() || env.NODE_USE_ENV_PROXY === '1' || hasFlag('--use-env-proxy');
  return isHonoured && Object.keys(env).some((name) => /^https?_proxy$/i.test(name) && env[name]);
}

/** global-agent sends this thread's requests through a proxy, and msw and nock answer them. */
function isRerouted(): boolean {
  const proxies = get(globalThis, 'GLOBAL_AGENT');
  const hasProxy = !!(get(proxies, 'HTTP_PROXY') || get(proxies, 'HTTPS_PROXY'));
  return (
    hasProxy ||
    Object.getOwnPropertySymbols(globalThis).some(({ description = '' }) =>
      INTERCEPTOR.test(description),
    )
  );
}

/** An app gives `fetch` a proxy by `setGlobalDispatcher`, and `node:http` one by replacing `globalAgent`. */
function hasPlainAgents(): boolean {
  const dispatcher = [2, 1]
    .map((version) => get(globalThis, Symbol.for(`undici.globalDispatcher.${version}`)))
    .find(isObject);
  if (dispatcher && getText(dispatcher.constructor, 'name') !== 'Agent') return false;
  return (['node:http', 'node:https'] as const).every((name) => {
    const { Agent, globalAgent } = process.getBuiltinModule(name);
    return globalAgent.constructor === Agent && !get(get(globalAgent, 'options'), 'proxyEnv');
  });
}
