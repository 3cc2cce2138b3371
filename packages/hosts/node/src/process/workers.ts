import type { BroadcastChannel, Worker } from 'node:worker_threads';
import type { Adapter } from '@causeline/core';
import { isObject, safely } from '@causeline/core/base';
import type { Reporter } from '@causeline/core/for-hosts';
import { events, threads } from '../builtins.js';
import { fateOfThread } from './fate.js';

/** How long a worker that has crashed waits for its parent, which may be busy or have no `init`. */
const ANSWER_MS = 500;

// What a parent answers, in memory that the two share.
const GOES_ON = 1;
const ENDS = 2;

/** Sentry may listen for the worker's `error` too. `logged` makes the report wait for its event, and join it. */
const BEFORE_LISTENERS = { mechanism: 'worker', logged: true };

/** The message by which a worker says that it has reported its crash, and to which vendors. */
interface Announcement {
  readonly id: string;
  readonly destinations: readonly string[];
  /** 0.2 leaves it out, and takes every crash of a worker for the process's. */
  readonly endsProcess?: boolean;
}

export interface Workers {
  /** In a worker: reports its crash through `as`, as `fatal` only if the process will end with it. */
  reportOwnCrash(as: (level: 'error' | 'fatal', data: object) => string): string;
  stop(): void;
}

/**
 * Reports each worker's crash once. A worker with its own `init` does so itself, and its parent passes over
 * the copy that it gets. Otherwise the parent reports what the app handles, and the rest is its own crash.
 */
export function watchWorkers(reporter: Reporter, adapters: readonly Adapter[]): Workers {
  const destinations = (): string[] =>
    adapters.map((adapter) => `${adapter.name} ${safely(() => adapter.destination?.())}`);
  const isSameAsOurs = (theirs: readonly string[]): boolean =>
    adapters.length > 0 && destinations().every((ours) => theirs.includes(ours));

  function follow(worker: Worker): void {
    const { threadId } = worker;
    const isHandled = (): boolean => worker.listenerCount('error') > 0;
    let announcement: Announcement | undefined;

    const crashes = listen(worker, 'crash', (data) => (announcement = data as Announcement));
    listen(worker, 'fate', (answer) => {
      const ends = !isHandled() && threads().isMainThread && fateOfThread() !== 'app-decides';
      Atomics.store(answer as Int32Array, 0, ends ? ENDS : GOES_ON);
      Atomics.notify(answer as Int32Array, 0);
    });

    // Unlike a listener for `error`, this one does not stop the crash from going on.
    worker.once(events.errorMonitor, (error: unknown) => {
      // The error can overtake the announcement, which then still lies in the channel.
      announcement ??= safely(() => threads().receiveMessageOnPort(crashes as never))
        ?.message as typeof announcement;
      if (announcement && isSameAsOurs(announcement.destinations)) {
        const { id, endsProcess = true } = announcement;
        if (isObject(error)) reporter.dedupe.add(error, { id, isCrash: endsProcess });
      } else if (isHandled())
        reporter.report(error, { handled: false, data: { threadId } }, BEFORE_LISTENERS);
    });
  }

  process.on('worker', follow);
  return {
    reportOwnCrash(as) {
      const answer = new Int32Array(new SharedArrayBuffer(4));
      tellParent('fate', answer);
      Atomics.wait(answer, 0, 0, ANSWER_MS);
      const endsProcess = answer[0] === ENDS;
      const id = as(endsProcess ? 'fatal' : 'error', { threadId: threads().threadId });
      tellParent('crash', { id, destinations: destinations(), endsProcess } satisfies Announcement);
      return id;
    },
    stop: () => void process.off('worker', follow),
  };
}

type Topic = 'crash' | 'fate';

function listen(worker: Worker, topic: Topic, hear: (data: unknown) => void): BroadcastChannel {
  const channel = channelOf(topic, worker.threadId);
  channel.onmessage = ({ data }) => hear(data);
  channel.unref();
  worker.once('exit', () => channel.close());
  return channel;
}

function tellParent(topic: Topic, message: unknown): void {
  const channel = channelOf(topic, threads().threadId);
  safely(() => channel.postMessage(message));
  channel.close();
}

function channelOf(topic: Topic, thread: number): BroadcastChannel {
  return new (threads().BroadcastChannel)(`causeline.${topic}.${thread}`);
}
