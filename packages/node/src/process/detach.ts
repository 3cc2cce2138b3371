import { type Around, get, isThenable, later } from '@causeline/core/internal';
import { asyncHooks, channels } from '../builtins.js';

/** Tracking async context slows every promise, so it is switched off this long after the last send. */
const LINGER_MS = 1000;

/** Keeps what a send starts from holding the process. */
export interface Detacher {
  readonly around: Around;
  /** Leaves sends alone from now on, for an SDK that waits for its own sockets before it exits. */
  readonly suspend: () => void;
}

/**
 * A vendor that accepts a connection and never answers would keep a finished script alive for ever.
 * So the sockets and timers of a send are unreferenced, and `flush` alone holds the process.
 */
export function createDetacher(): Detacher {
  const sends = new asyncHooks.AsyncLocalStorage<{ isOpen: boolean }>();
  const isInSend = (): boolean => sends.getStore()?.isOpen === true;
  const fetches = new WeakSet<object>();
  const requestOf = (message: unknown): object => get(message, 'request') as object;

  const timers = asyncHooks.createHook({
    init(_id, type, _trigger, resource) {
      if (type === 'Timeout' && isInSend()) unref(resource);
    },
  });
  const subscriptions = Object.entries<(message: unknown) => void>({
    'http.client.request.start': (message) =>
      isInSend() && unref(get(requestOf(message), 'socket')),
    'undici:request:create': (message) => isInSend() && fetches.add(requestOf(message)),
    'undici:client:sendHeaders': (message) =>
      fetches.has(requestOf(message)) && unref(get(message, 'socket')),
  });

  let open = 0;
  let isWatching = false;
  let isSuspended = false;
  let cancelLinger: (() => void) | undefined;

  function watch(): void {
    isWatching = true;
    timers.enable();
    for (const [name, listener] of subscriptions) channels.subscribe(name, listener);
  }

  function unwatchIfIdle(): void {
    cancelLinger = undefined;
    if (open > 0) return;
    isWatching = false;
    timers.disable();
    sends.disable();
    for (const [name, listener] of subscriptions) channels.unsubscribe(name, listener);
  }

  return {
    around(send) {
      if (isSuspended) return send();
      if (!isWatching) watch();
      const state = { isOpen: true };
      const close = (): void => {
        state.isOpen = false;
        if (--open === 0) cancelLinger ??= later(LINGER_MS, unwatchIfIdle);
      };
      open++;
      let answer: ReturnType<typeof send> | undefined;
      try {
        return (answer = sends.run(state, send));
      } finally {
        if (isThenable(answer)) answer.then(close, close);
        else close();
      }
    },
    suspend() {
      isSuspended = true;
    },
  };
}

function unref(handle: unknown): void {
  (handle as { unref?(): void } | undefined)?.unref?.();
}
