// Receives core's failures. Each is captured with the SDK, or joins an event that the SDK has made.

import { IS_PAGE } from '@causeline/core/base';
import type { Failure, SdkFirst, SdkTools } from '@causeline/core/for-adapters';
import type { Runtime } from '../runtimes/runtime.js';
import type { Connection, ClientListener, PendingEvent } from '../pending-event.js';
import { emptyScopes, enter, captureDeferred } from './enter.js';
import { createPairing, waitOf } from './pairing.js';
import { createPipeline } from './pipeline.js';
import { sourceOf } from './source.js';

interface Dependencies extends Pick<Runtime, 'captureAgain' | 'untilPassed' | 'keepContext'> {
  readonly tools: SdkTools;
  readonly current: () => Connection | undefined;
  readonly load: (callback?: () => void) => void;
}

export type Capturing = SdkFirst & { readonly listener: ClientListener };

export function createCapturing(dependencies: Dependencies): Capturing {
  const { tools, load } = dependencies;
  const captureAgain = IS_PAGE ? undefined : dependencies.captureAgain;
  const pipeline = createPipeline(tools, dependencies.keepContext);
  const pairing = createPairing(tools, pipeline, dependencies.untilPassed);

  function connected(): Connection | undefined {
    const connection = dependencies.current();
    return connection?.hasReceiver && connection.isOpen() ? connection : undefined;
  }

  function capture(failure: Failure): void {
    const { id, level, serial, countedIn } = failure;
    const pending: PendingEvent = { id, listener, failure, level, serial };
    load();
    const connection = connected();
    // With no client yet, the failure is rate-limited now, and `prepare` builds its event later.
    if (!connection) return pipeline.arrive(pending);
    const { client, intercepts } = connection;
    if (pairing.isSent(failure)) return captureAgain?.(client, failure.thrown, failure);

    pipeline.open(pending, connection);
    // A repeat is queued only if it passes the limit, or if a flush begins.
    if (!countedIn) {
      if (!IS_PAGE) pending.trace = connection.activeTrace?.();
      pipeline.queue(pending);
    }
    const hasEntered = (): boolean =>
      !intercepts || !!pending.unprocessed || !pipeline.isOpen(pending);
    if (!pairing.joinCaught(pending))
      enter(client, failure, intercepts && !!waitOf(failure, connection), hasEntered);
    // The report may be stored before its event is built, so snapshot the scopes now.
    if (pending.prepared) pipeline.postpone(pending);
  }

  const listener: ClientListener = {
    tools,
    intercept(connection, unprocessed, own) {
      const { client } = connection;
      let result: ReturnType<typeof pipeline.run>;
      if (!own) result = pairing.caughtBySdk(connection, unprocessed);
      else {
        own.unprocessed = unprocessed;
        if (own.isLimited) emptyScopes(unprocessed, client, !own.failure);
        if (own.isLimited || !pairing.awaitSdk(own, connection)) result = pipeline.run(own);
      }
      // `eventFromMessage` gives a settled `SyncPromise`, which frees the buffer's slot at once.
      return result ?? client.eventFromMessage('');
    },
    sourceOf: (pending, client) => sourceOf(pending, client, tools),
    noteOther: pipeline.noteOther,
    count: pipeline.count,
    arrive: pipeline.arrive,
    sendHeld(isLast) {
      tools.sendHeld(isLast);
      pairing.endWaits();
    },
    untilSent() {
      let resolve: () => void;
      const built = new Promise<void>((done) => (resolve = done));
      return pipeline.afterOpen(() => resolve())
        ? built.then(tools.untilTried)
        : tools.untilTried();
    },
  };

  return {
    listener,
    capture,
    caught: pairing.caught,
    skip(thrown, origin, again) {
      pairing.skip(thrown, origin);
      const client = captureAgain && again && !origin.uncaught && connected()?.client;
      if (client) captureAgain(client, thrown, again);
    },
    prepare(report, context, done) {
      const pending = context as PendingEvent | undefined;
      if (!pending || pending.dropped) return done({ dropped: pending?.dropped });
      // A stored event needs no hook, but it needs the SDK's transport.
      if (pending.event) return load(done);
      pending.prepared = done;
      if (pipeline.isOpen(pending)) return;
      load(() => {
        const connection = connected();
        if (!connection) return ((pending.prepared = undefined), done());
        pipeline.open(
          Object.assign(pending, { id: report.id, listener, report, isLimited: true }),
          connection,
        );
        if (pending.unprocessed) pipeline.run(pending);
        else captureDeferred(connection.client, report, pending);
      });
    },
    sendHeld() {
      pairing.endWaits();
      pipeline.sendCounts();
    },
  };
}
