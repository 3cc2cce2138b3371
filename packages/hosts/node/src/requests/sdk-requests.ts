// A vendor that accepts a connection and never answers would keep a finished script alive for ever. So
// the SDK's own sockets are unreferenced while reports wait. The process never ends with one of them
// open: it waits, and then destroys the request, so that whatever awaits it goes on.

import type { ClientRequest } from 'node:http';
import type { Socket } from 'node:net';
import { MAX_TIMER_MS, get, later } from '@causeline/core/base';
import { type Reporter, SEND_TIMEOUT_MS, type SdkRequests } from '@causeline/core/for-hosts';
import { subscribe } from './subscribe.js';

/** What an SDK sends on `beforeExit` gets this long, even if the reports have used up the time. */
const LAST_MS = 100;

export interface WatchedRequests {
  /** What the SDKs have open, and whatever they start in the next `ms`, must end by then. */
  endWithin(ms: number): void;
  /** The event loop is empty. Holds the process for what is open, or ends that. False if there is nothing. */
  wait(): boolean;
  /** How many requests have been destroyed. */
  endedSoFar(): number;
  /** Claims nothing more. What is open is given back if the vendor has answered, since it may be a later `init`'s. */
  readonly stop: (isSettled: boolean) => void;
}

/** A request, a socket or the pause before a retry. */
interface Activity {
  readonly end: () => void;
  readonly giveBack?: () => void;
  /** A connection attempt holds the process even if it is unreferenced. */
  readonly isConnecting?: () => boolean;
  endsAt?: number;
}

export function watchSdkRequests({ routes, flushTimeout }: Reporter): WatchedRequests {
  const open = new Set<Activity>();
  const seen = new WeakSet<object>();
  const stops: (() => void)[] = [];
  let deadline = 0;
  let ended = 0;
  let hold: NodeJS.Timeout | undefined;

  function add(activity: Activity): () => void {
    open.add(activity);
    if (deadline > performance.now()) limit(activity, deadline);
    return () => open.delete(activity) && open.size === 0 && clearTimeout(hold);
  }

  function limit(activity: Activity, endsAt: number): void {
    activity.endsAt = endsAt;
    // Any other is left to `wait`, which is not called while the app awaits its SDK's own flush.
    later(endsAt - performance.now(), () => activity.isConnecting?.() && activity.end());
  }

  function adopt(own: ClientRequest | Socket, socketOf: () => Socket | null): void {
    const isConnecting = (): boolean => !!socketOf()?.connecting;
    const unref = (): void => void socketOf()?.unref();
    function end(): void {
      ended++;
      own.on('error', () => {}).destroy(new Error('the vendor did not answer in time'));
    }
    function giveBack(): void {
      own.off('socket', unref);
      socketOf()?.ref();
    }
    const remove = add({ end, giveBack, isConnecting });
    const cancel = later(SEND_TIMEOUT_MS, () => {
      const hasOwnTimeout = own.listenerCount('timeout') > 0;
      if (isConnecting() || !hasOwnTimeout) end();
    });
    if (socketOf()) unref();
    else own.once('socket', unref);
    // A request closes before its agent pools the socket, or hands it to the next request.
    own.once('close', () => (giveBack(), cancel(), remove()));
  }

  function requestsOf(isSending: () => boolean): SdkRequests {
    const isWatching = (): boolean => isSending() || deadline > performance.now();
    return {
      claim(isOwn) {
        function hear(message: unknown): void {
          const request = get(message, 'request') as ClientRequest;
          if (!isWatching() || seen.has(request) || !isOwn(urlOf(request), request)) return;
          seen.add(request);
          adopt(request, () => request.socket);
        }
        // Node 20 has only the second, which comes once the body has been written.
        for (const when of ['created', 'start'])
          stops.push(subscribe(`http.client.request.${when}`, hear));
      },
      claimSockets(send) {
        if (!isWatching()) return send();
        function hear(message: unknown): void {
          const socket = get(message, 'socket') as Socket;
          adopt(socket, () => socket);
        }
        let stop: () => void;
        // Between these two run the microtasks that `send` has queued, and no others.
        queueMicrotask(() => (stop = subscribe('net.client.socket', hear)));
        try {
          return send();
        } finally {
          queueMicrotask(() => stop());
        }
      },
      pause(ms) {
        if (!isWatching()) return undefined;
        return new Promise((resolve) => {
          const finish = (isOver: boolean): void => (cancel(), remove(), resolve(isOver));
          const cancel = later(ms, () => finish(true));
          const remove = add({ end: () => finish(false) });
        });
      },
    };
  }

  for (const route of routes)
    route.requests = requestsOf(() => route.queue.pending.size + route.sdkFlushes > 0);

  return {
    endWithin(ms) {
      deadline = performance.now() + Math.max(ms, LAST_MS);
      for (const activity of open) limit(activity, deadline);
    },
    wait() {
      if (open.size === 0) return false;
      const now = performance.now();
      let next = MAX_TIMER_MS;
      for (const activity of open) {
        if (activity.endsAt === undefined) limit(activity, now + flushTimeout);
        const left = (activity.endsAt ?? now) - now;
        if (left < 1 && open.delete(activity)) activity.end();
        next = Math.min(next, left);
      }
      clearTimeout(hold);
      hold = setTimeout(() => {}, Math.max(next, 0));
      // Node emits `beforeExit` again only if the event loop has turned.
      setImmediate(() => {});
      return true;
    },
    endedSoFar: () => ended,
    stop(isSettled) {
      for (const stop of stops) stop();
      for (const { end, giveBack = end } of open) (isSettled ? giveBack : end)();
    },
  };
}

function urlOf(request: ClientRequest): string {
  return new URL(request.path, `${request.protocol}//${String(request.getHeader('host'))}`).href;
}
