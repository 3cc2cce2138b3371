import { get } from '@causeline/core/base';
import { suspendHold } from './holds.js';
import { watchSockets } from './watch.js';

const MAX_PEERS = 100;

/**
 * The requests that an SDK makes beside a report: one that a send leaves open, and those that it
 * starts when the process has finished, such as the end of the session that the report belongs to.
 */
export interface Stragglers {
  /** Notes a request or socket whose hold is suspended. `restore` is called when it closes. */
  add(closable: NodeJS.EventEmitter, restore: () => void): void;
  /** Notes the `host:port` that an SDK has sent a report to. */
  notePeer(peer: string): void;
  /** Runs the `beforeExit` listeners. What they send to such a peer holds the process until `deadline` at most. */
  catchIn<T>(listeners: () => T, deadline: number): T;
  /** Holds the process until all have closed, or until `deadline`. False if there is nothing to wait for. */
  waitUntil(deadline: number): boolean;
}

export function createStragglers(): Stragglers {
  const peers = new Set<string>();
  let open = 0;
  let wait: NodeJS.Timeout | undefined;

  const add: Stragglers['add'] = (closable, restore) => {
    open++;
    closable.once('close', () => {
      restore();
      if (--open === 0) clearTimeout(wait);
    });
  };

  function waitUntil(deadline: number): boolean {
    clearTimeout(wait);
    const ms = Math.min(deadline - performance.now(), 2 ** 31 - 1);
    if (open === 0 || ms < 1) return false;
    wait = setTimeout(() => {}, ms);
    return true;
  }

  return {
    add,
    notePeer(peer) {
      if (peers.size < MAX_PEERS) peers.add(peer);
    },
    catchIn(listeners, deadline) {
      if (peers.size === 0) return listeners();
      const caught: Parameters<Stragglers['add']>[] = [];
      const stop = watchSockets((socket, peer) => {
        if (peers.has(peer)) caught.push([socket, suspendHold(socket)]);
      });
      try {
        return listeners();
      } finally {
        // By the second tick an agent has connected, even through a proxy, and a socket has its request.
        afterTicks(2, () => {
          stop();
          for (const [socket, restore] of caught)
            add((get(socket, '_httpMessage') as typeof socket | null) ?? socket, restore);
          waitUntil(deadline);
        });
      }
    },
    waitUntil,
  };
}

/** Unlike a timer, this does not turn the event loop, which would make Node emit `beforeExit` again. */
function afterTicks(count: number, callback: () => void): void {
  if (count === 0) return callback();
  queueMicrotask(() => process.nextTick(afterTicks, count - 1, callback));
}
