import type { BroadcastChannel, Worker } from 'node:worker_threads';
import type { Adapter } from '@causeline/core';
import { isObject, safely } from '@causeline/core/base';
import type { Reporter } from '@causeline/core/for-hosts';
import { events, threads } from '../builtins.js';

/** A worker's word that it has reported its crash, and where to. */
interface Announcement {
  readonly id: string;
  readonly destinations: readonly string[];
}

/**
 * A worker's crash reaches its parent as a copy, which would be reported a second time. The worker
 * announces its report, and the parent takes the copy for reported if it went to the same vendors.
 */
export function joinThreads(
  reporter: Reporter,
  adapters: readonly Adapter[],
): {
  announce: (reportId: string) => void;
  leave: () => void;
} {
  const destinations = (): string[] =>
    adapters.map((adapter) => `${adapter.name} ${safely(() => adapter.destination?.())}`);

  function follow(worker: Worker): void {
    const channel = channelOf(worker.threadId);
    let announcement: Announcement | undefined;
    channel.onmessage = ({ data }) => (announcement = data as Announcement);
    channel.unref();
    worker.once('exit', () => channel.close());
    // Unlike a listener for `error`, this one does not stop the crash from going on.
    worker.once(events.errorMonitor, (error: unknown) => {
      // The error can overtake the announcement, which then still lies in the channel.
      const heard =
        announcement ??
        (safely(() => threads().receiveMessageOnPort(channel as never))
          ?.message as typeof announcement);
      if (
        heard &&
        isObject(error) &&
        destinations().every((to) => heard.destinations.includes(to))
      ) {
        reporter.dedupe.add(error, { id: heard.id, isCrash: true });
      }
    });
  }

  if (adapters.length > 0) process.on('worker', follow);
  return {
    announce(id) {
      if (threads().isMainThread) return;
      const channel = channelOf(threads().threadId);
      channel.postMessage({ id, destinations: destinations() });
      channel.close();
    },
    leave: () => void process.off('worker', follow),
  };
}

function channelOf(thread: number): BroadcastChannel {
  return new (threads().BroadcastChannel)(`causeline.crash.${thread}`);
}
