import { get, isThenable, later } from '@causeline/core/base';
import type { Around } from '@causeline/core/for-hosts';
import { asyncHooks, channels } from '../builtins.js';

/** Tracking async context slows every promise, so it is switched off this long after the last send. */
const LINGER_MS = 1000;

/** A connection that is not known to be the vendor's is let go only once its send is this slow. */
const STUCK_MS = 1000;

/** Keeps what a send starts from holding the process. */
export interface Detacher {
  readonly around: Around;
  /** Leaves sends alone from now on, for an SDK that waits for its own sockets before it exits. */
  readonly suspend: () => void;
}

interface Handle {
  hasRef(): boolean;
  ref(): void;
  unref(): void;
}

interface Send {
  isOpen: boolean;
  /** What to do when it ends. */
  readonly undo: (() => void)[];
}

/**
 * A vendor that accepts a connection and never answers would keep a finished script alive for ever.
 * So the sockets and timers of a send are unreferenced, and `flush` alone holds the process.
 */
export function createDetacher(): Detacher {
  const sends = new asyncHooks.AsyncLocalStorage<Send | undefined>();
  const isInSend = (): boolean => sends.getStore()?.isOpen === true;
  const fetches = new WeakSet<object>();
  const requestOf = (message: unknown): object => get(message, 'request') as object;
  const unref = (socket: unknown): void => (socket as Handle | undefined)?.unref?.();

  const handles = asyncHooks.createHook({
    init(_id, type, _trigger, resource) {
      const send = type === 'Timeout' || type === 'TCPWRAP' ? sends.getStore() : undefined;
      if (!send?.isOpen) return;
      const detach = type === 'Timeout' ? detachTimer : detachConnection;
      // By then the handle is set up, and whoever made it has unreferenced it if they meant to.
      sends.run(undefined, () =>
        queueMicrotask(() => send.isOpen && send.undo.push(detach(resource as Handle))),
      );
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
    handles.enable();
    for (const [name, listener] of subscriptions) channels.subscribe(name, listener);
  }

  function unwatchIfIdle(): void {
    cancelLinger = undefined;
    if (open > 0) return;
    isWatching = false;
    handles.disable();
    sends.disable();
    for (const [name, listener] of subscriptions) channels.unsubscribe(name, listener);
  }

  return {
    around(work) {
      if (isSuspended) return work();
      if (!isWatching) watch();
      const send: Send = { isOpen: true, undo: [] };
      const close = (): void => {
        send.isOpen = false;
        for (const undo of send.undo.splice(0)) undo();
        if (--open === 0) cancelLinger ??= later(LINGER_MS, unwatchIfIdle);
      };
      open++;
      let answer: ReturnType<typeof work> | undefined;
      try {
        return (answer = sends.run(send, work));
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

/** A timer that outlasts the send may be the app's, started from a hook, so it gets its hold back. */
function detachTimer(timer: Handle): () => void {
  if (!timer.hasRef()) return () => {};
  timer.unref();
  return () => timer.ref();
}

/** A proxy or a TLS handshake can stall before there is a request to know the socket by. */
function detachConnection(connection: Handle): () => void {
  return later(STUCK_MS, () => connection.unref());
}
