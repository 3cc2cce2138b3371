import type { Socket } from 'node:net';
import type { Adapter } from '@causeline/core';
import { get, isThenable, later, safely } from '@causeline/core/base';
import { type Around, networkProblemOf } from '@causeline/core/for-hosts';
import { asyncHooks, events } from '../builtins.js';
import { suspendHold } from './holds.js';
import { watchRequests } from './requests.js';
import { type Stragglers, createStragglers } from './stragglers.js';
import { watchSockets, watchTimers } from './watch.js';

/** By then core has given up on a send, and what it starts later is not looked for. */
const MAX_WATCH_MS = 30_000;

/** Keeps what a send starts from holding the process. */
export interface Detacher {
  readonly around: Around;
  readonly stragglers: Stragglers;
  /** Leaves sends alone from now on, for an SDK that waits for its own sockets before it exits. */
  readonly suspend: () => void;
}

interface Send {
  readonly adapter: Adapter;
  /** Hears of an error of its sockets, or of its own. */
  readonly failed: (error: unknown) => void;
  readonly sockets: Set<Socket>;
  isOpen: boolean;
  /** What to do when it ends. */
  readonly undo: (() => void)[];
}

/**
 * A vendor that accepts a connection and never answers would keep a finished script alive for ever.
 * So the sockets and timers of a send lose their hold while it lasts, and `flush` alone holds the process.
 */
export function createDetacher(): Detacher {
  const followed = new asyncHooks.AsyncLocalStorage<Send>();
  const stragglers = createStragglers();
  /** The send whose first, synchronous part is running. */
  let running: Send | undefined;
  let watchers = 0;
  let unwatch: (() => void)[] = [];
  let isOff = false;

  function current(): Send | undefined {
    const send = running ?? followed.getStore();
    return send?.isOpen ? send : undefined;
  }

  function detachSocket(send: Send, socket: Socket): void {
    if (send.sockets.has(socket)) return;
    send.sockets.add(socket);
    const restore = suspendHold(socket);
    socket.on(events.errorMonitor as never, send.failed);
    send.undo.push(() => {
      socket.off(events.errorMonitor as never, send.failed);
      // A request may outlast the send, as that of a Sentry session does.
      const request = get(socket, '_httpMessage') as NodeJS.EventEmitter | undefined;
      if (request && !socket.destroyed) stragglers.add(request, restore);
      else restore();
    });
  }

  /** Looks for new holds until the function that it returns is first called. */
  function watch(): () => void {
    if (watchers++ === 0) {
      unwatch = [
        watchTimers((timer) => current()?.undo.push(suspendHold(timer))),
        watchSockets((socket, peer) => {
          const send = current();
          if (!send) return;
          detachSocket(send, socket);
          if (send.adapter.context) stragglers.notePeer(peer);
        }),
      ];
    }
    let isWatching = true;
    return () => {
      if (isWatching && --watchers === 0) {
        for (const stop of unwatch) stop();
        followed.disable();
      }
      isWatching = false;
    };
  }

  const around: Around = (work, adapter, explain) => {
    if (isOff) return work();
    const failed = (error: unknown): void => {
      const problem = networkProblemOf(error);
      if (problem) explain(problem);
    };
    const send: Send = { adapter, failed, sockets: new Set(), isOpen: true, undo: [] };
    const close = (): void => {
      send.isOpen = false;
      for (const undo of send.undo.splice(0)) undo();
    };
    const isFollowed = isFreeToFollow(adapter);
    const outer = running;
    const address = isFollowed ? undefined : addressOf(adapter);
    const isOwn = ({ origin, pathname }: URL): boolean =>
      current() === send || (origin === address?.origin && pathname === address.pathname);
    const stopWatching = watch();
    const stopRequests = watchRequests(isOwn, (socket) => detachSocket(send, socket));
    const stop = (): void => (stopWatching(), stopRequests());
    send.undo.push(stop);
    let answer: ReturnType<typeof work> | undefined;
    try {
      running = send;
      return (answer = isFollowed ? followed.run(send, work) : work());
    } finally {
      running = outer;
      if (!isFollowed) stopWatching();
      if (isThenable(answer)) {
        send.undo.push(later(MAX_WATCH_MS, stop));
        answer.then(close, (error: unknown) => (failed(error), close()));
      } else close();
    }
  };

  return { around, stragglers, suspend: () => void (isOff = true) };
}

/**
 * Only an AsyncLocalStorage can follow a send through its awaits. Up to Node 22 that takes an async
 * hook, so it is used there only for an adapter that notes the current request: its SDK has the hook
 * on already. Any other send is known by what it starts at once, and by its destination.
 */
function isFreeToFollow(adapter: Adapter): boolean {
  return adapter.context !== undefined || !('_propagate' in asyncHooks.AsyncLocalStorage.prototype);
}

function addressOf(adapter: Adapter): URL | undefined {
  const destination = safely(() => adapter.destination?.()) ?? '';
  return URL.canParse(destination) ? new URL(destination) : undefined;
}
