import { get, safely } from '@causeline/core/base';
import {
  type Posted,
  type Poster,
  type Posting,
  networkProblemOf,
} from '@causeline/core/for-hosts';
import { threads } from '../builtins.js';
import { now } from '../process/clock.js';
import { goesDirectly, mayStartThread } from './possible.js';
import { type Answer, type PostRequest, THREAD_SOURCE } from './thread-source.js';

/** A failure to connect is the same from any thread. One of TLS or DNS is not, where the app has patched those. */
const SAME_IN_ANY_THREAD = /^(ECONN\w+|EPIPE|ETIMEDOUT|E\w+UNREACH)$/;

let maySleep = true;

/** Runs `work`, in which a poster spins as it waits. Inside the app's own `Atomics.wait`, V8 allows no other. */
export function withoutSleeping(work: () => void): void {
  maySleep = false;
  try {
    work();
  } finally {
    maySleep = true;
  }
}

/** Posts from a worker thread, which has an event loop of its own, while this thread waits. */
export function postingFromThread(beforeFreeze: () => void, onLongWait: () => void): Posting {
  let hasFailed = false;
  return {
    now,
    onLongWait,
    isPossible: (adapter) => !hasFailed && goesDirectly(adapter) && mayStartThread(),
    open(ms) {
      const poster = hasFailed ? undefined : safely(() => startThread(ms, beforeFreeze));
      hasFailed = !poster;
      return poster;
    },
  };
}

function startThread(ms: number, beforeFreeze: () => void): Poster {
  const { MessageChannel, Worker, receiveMessageOnPort } = threads();
  const { port1: port, port2: remote } = new MessageChannel();
  const bell = new Int32Array(new SharedArrayBuffer(4));
  // The app's preloads and flags must not run in it.
  const { NODE_OPTIONS: _preloads, ...env } = process.env;
  const worker = new Worker(THREAD_SOURCE, {
    eval: true,
    execArgv: [],
    env,
    resourceLimits: { codeRangeSizeMb: 16 },
    workerData: { port: remote, bell },
    transferList: [remote],
  });
  worker.on('error', () => {}).unref();
  /** A blocked thread gets no `error` event, so a worker that has not started in half the time has failed. */
  const mustStartBy = now() + ms / 2;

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
      const mayWorkInProcess = !SAME_IN_ANY_THREAD.test(error?.code ?? '');
      waiting.get(id)?.(response ? { response } : { problem, mayWorkInProcess });
      waiting.delete(id);
    }
  }

  return {
    post({ url, headers, body, tls }, done) {
      const id = count++;
      waiting.set(id, done);
      try {
        const trusted = /^https/i.test(url) ? certificatesOfApp() : undefined;
        port.postMessage({ id, url, headers, body, tls, trusted } satisfies PostRequest);
      } catch {
        failed.push({ id, error: { message: 'its headers and TLS options are not plain data' } });
      }
    },
    wait(ms) {
      const rung = Atomics.load(bell, 0);
      if (rung === 0 && now() >= mustStartBy)
        for (const id of waiting.keys())
          failed.push({ id, error: { message: 'the thread that posts at exit did not start' } });
      if (takeAnswers() || ms <= 0 || !maySleep) return;
      beforeFreeze();
      Atomics.wait(bell, 0, rung, rung === 0 ? Math.min(ms, mustStartBy - now()) : ms);
      takeAnswers();
    },
  };
}

/** `tls.setDefaultCACertificates` and `--use-system-ca` hold for one thread. Node 20 has neither. */
function certificatesOfApp(): readonly string[] | undefined {
  const read = get(process.getBuiltinModule('node:tls'), 'getCACertificates');
  return safely(() => (read as () => string[])());
}
