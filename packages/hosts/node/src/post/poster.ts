import { get, safely } from '@causeline/core/base';
import {
  type Posted,
  type Poster,
  type Posting,
  networkProblemOf,
} from '@causeline/core/for-hosts';
import { threads } from '../builtins.js';
import { type Answer, type Question, THREAD_SOURCE } from './thread-source.js';

/** The marks that `@mswjs/interceptors` leaves on the global object while it is on. */
const INTERCEPTOR = /^(?:client-request|http)-interceptor$/;

/** Posts from a worker thread, which has an event loop of its own, while this thread waits. */
export function postingFromThread(): Posting {
  let hasFailed = false;
  return {
    // Fake timers stop every other clock, and the wait would never end.
    now: () => process.uptime() * 1000,
    isPossible: () => !hasFailed && mayStartThread() && !usesProxy() && !isRerouted(),
    open() {
      const poster = hasFailed ? undefined : safely(startThread);
      hasFailed = !poster;
      return poster;
    },
  };
}

function mayStartThread(): boolean {
  const permission = get(process, 'permission') as { has(scope: string): boolean } | undefined;
  return typeof SharedArrayBuffer === 'function' && (permission?.has('worker') ?? true);
}

/** The runtime itself sends requests through a proxy, which the thread must not go round. */
function usesProxy(): boolean {
  const { env, execArgv, versions } = process;
  const isHonoured =
    'bun' in versions ||
    'deno' in versions ||
    env.NODE_USE_ENV_PROXY === '1' ||
    [...execArgv, env.NODE_OPTIONS].join(' ').includes('--use-env-proxy');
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

function startThread(): Poster {
  const { MessageChannel, Worker, receiveMessageOnPort } = threads();
  const { port1: port, port2: remote } = new MessageChannel();
  const bell = new Int32Array(new SharedArrayBuffer(4));
  // The app's preloads and flags must not run in it.
  const { NODE_OPTIONS: _preloads, ...env } = process.env;
  const worker = new Worker(THREAD_SOURCE, {
    eval: true,
    execArgv: [],
    env,
    workerData: { port: remote, bell },
    transferList: [remote],
  });
  worker.on('error', () => {}).unref();

  const waiting = new Map<number, (posted: Posted) => void>();
  /** The requests that could not be handed over. They are answered from `wait`, like the others. */
  const failed: Answer[] = [];
  let count = 0;

  function takeAnswers(): boolean {
    let hasAny = false;
    for (;;) {
      const answer = failed.shift() ?? (receiveMessageOnPort(port)?.message as Answer | undefined);
      if (!answer) return hasAny;
      hasAny = true;
      const { id, response, error } = answer;
      const problem = networkProblemOf(error) ?? { reason: error?.message };
      waiting.get(id)?.(response ? { response } : { problem });
      waiting.delete(id);
    }
  }

  return {
    post({ url, headers, body, tls }, done) {
      const id = count++;
      waiting.set(id, done);
      try {
        port.postMessage({ id, url, headers, body, tls } satisfies Question);
      } catch {
        failed.push({ id, error: { message: 'its headers and TLS options are not plain data' } });
      }
    },
    wait(ms) {
      const rung = Atomics.load(bell, 0);
      if (takeAnswers() || ms <= 0) return;
      Atomics.wait(bell, 0, rung, ms);
      takeAnswers();
    },
  };
}
