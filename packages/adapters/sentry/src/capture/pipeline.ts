// Takes an event through the SDK's pipeline and the rate limit, and into core's queue.

import type { Problem } from '@causeline/core';
import { IS_BRIEF, IS_PAGE, getText, later, safely } from '@causeline/core/base';
import {
  type Count,
  type Offer,
  type SdkTools,
  createLimiter,
  isCrash,
} from '@causeline/core/for-adapters';
import type { Event } from '@sentry/core';
import { withReturnedId } from '../event/event.js';
import { type Connection, FILTERED, type PendingEvent, reportOf } from '../pending-event.js';
import type { Unprocessed } from '../private-members.js';
import { reportFor } from '../transport/envelope.js';
import { offerOf } from '../transport/limit.js';
import { createRepeats } from './repeats.js';
import { createSemaphore } from './semaphore.js';

/** With this many waiting in `Semaphore`, a repeat is counted unfiltered. At twice that, events drop. */
const MAX_WAITING = 1000;

/** Without `_processEvent`, an event counts as filtered if the transport lacks it by then. */
const UNWATCHED_MS = 2000;

const COUNTED: Problem = IS_BRIEF ? {} : { reason: 'it is counted with its repeats' };

export interface Pipeline {
  /** Notes an event that is about to be given to the SDK. It is open until it arrives or is dropped. */
  open(pending: PendingEvent, connection: Connection): void;
  isOpen(pending: PendingEvent): boolean;
  /** Keeps the scopes and the time of an event as they are now, for it to be processed later. */
  postpone(pending: PendingEvent): void;
  /** Has the SDK process an event, now or once the semaphore admits it. Gives the SDK's promise if that is now. */
  run(pending: PendingEvent): PromiseLike<Event> | undefined;
  /** Rate-limits an event that has passed the SDK's filters, or a failure with no client yet. */
  readonly arrive: (pending: PendingEvent) => void;
  /** Ends an event that the SDK has processed, or never will. */
  close(pending: PendingEvent): void;
  /** Adds an event to the limiter's count of its repeats, if any. If true, drop the event. */
  readonly count: (pending: PendingEvent, offer: Offer) => boolean;
  /** Ends the current run of repeats, since an event of the SDK's own has come between. */
  readonly noteOther: () => void;
  /** Gives an open event its place in core's queue, where it is stored and waited for. */
  readonly queue: (pending: PendingEvent) => void;
  /** Calls back once the events that are open now have ended. False if there are none. */
  afterOpen(callback: () => void): boolean;
  /** Queues every open event, and flushes the limiter both now and once those have ended. */
  sendCounts(): void;
}

export function createPipeline(
  core: SdkTools,
  keepContext?: () => PendingEvent['inContext'],
): Pipeline {
  const { warn } = core;
  const open = new Set<PendingEvent>();
  /** For each callback of `afterOpen`, the events that it still waits for. */
  const watches = new Map<Set<PendingEvent>, () => void>();
  const semaphore = IS_PAGE ? undefined : createSemaphore(process);
  const limiter = createLimiter<PendingEvent>(core.rateLimit || {}, {
    send,
    save: IS_PAGE
      ? undefined
      : (pending, count) => core.save({ ...reportOf(pending), ...count }, pending),
  });

  const repeats = createRepeats(core.rateLimit, limiter.count);
  const isLimitable = ({ failure, isLimited }: PendingEvent): boolean =>
    !!failure && !isLimited && !isCrash(failure) && !!core.rateLimit;

  function postpone(pending: PendingEvent): void {
    const { unprocessed } = pending;
    if (!unprocessed || pending.inContext) return;
    const { event, hint, current, isolation } = unprocessed;
    event.timestamp ??= Date.now() / 1000;
    isolation.setLastEventId(hint.event_id);
    Object.assign(unprocessed, { current: current.clone(), isolation: isolation.clone() });
    pending.inContext = keepContext?.() ?? ((work) => work());
  }

  function run(pending: PendingEvent): PromiseLike<Event> | undefined {
    const { id, failure, prepared, unprocessed, connection } = pending;
    if (repeats.count(pending, isLimitable(pending))) {
      // The SDK makes the same two calls for an event that its `Dedupe` drops.
      unprocessed?.isolation.setLastEventId(id);
      connection?.client.recordDroppedEvent('event_processor', 'error');
      close(pending);
      return undefined;
    }
    // The SDK's own events and crashes never wait.
    if (!semaphore || semaphore.tryAcquire(pending, !id || (!!failure && isCrash(failure))))
      return process(pending);
    postpone(pending);
    if (semaphore.waiting() < (prepared ? 2 : 1) * MAX_WAITING) semaphore.wait(pending);
    else if (!prepared) arrive(pending);
    else {
      warn("too many errors are waiting for Sentry's SDK, so the latest are dropped");
      close(pending);
    }
    return undefined;
  }

  function process(pending: PendingEvent): PromiseLike<Event> | undefined {
    const { inContext = (work) => work() } = pending;
    const connection = pending.connection as Connection;
    const unprocessed = pending.unprocessed as Unprocessed;
    const { hint } = unprocessed;
    const attempt = (): PromiseLike<Event> | undefined =>
      safely(() => inContext(() => unprocessed.process()));
    // `LinkedErrors` throws for a cause that cannot be read. The report's chain needs no value.
    const result = attempt() ?? (delete hint.originalException, attempt());

    function dropped(reason?: unknown): void {
      if (
        !result ||
        connection.hasHookThrown ||
        /threw|rejected/.test(getText(reason, 'message') ?? '')
      ) {
        const hook = connection.integration.hasMasked(hint) ? 'beforeSend' : 'an event processor';
        warn(
          `${hook} threw, so Sentry's SDK dropped the event. Its option "debug" shows the error`,
        );
      }
      connection.hasHookThrown = false;
      close(pending);
    }
    if (result) result.then(() => close(pending), dropped);
    else dropped();
    return result;
  }

  function arrive(pending: PendingEvent): void {
    const { failure, event, envelope, connection } = pending;
    leave(pending);
    if (!failure) pending.report ??= reportFor(event ?? {});

    const offer = failure && isLimitable(pending) && offerOf(pending, failure);
    // Tagged after `offerOf`, since the limiter compares tags and this one would split repeats.
    if (event) pending.event = withReturnedId(event, failure?.countedIn);

    if (!offer) send(pending);
    else {
      Object.assign(pending, { offer, repeats: undefined, users: undefined });
      if (limiter.offer(offer, () => (reportOf(pending), pending)) !== pending) {
        connection?.client.recordDroppedEvent('event_processor', 'error');
        if (!IS_PAGE && envelope) connection?.onCounted?.(envelope);
      }
    }
    if (!pending.isLimited) pending.answer?.({});
    end(pending, !!event);
  }

  function send(pending: PendingEvent, count?: Count): void {
    const { prepared, serial } = pending;
    pending.isLimited = true;
    pending.prepared = undefined;
    if (prepared) prepared({ count });
    else core.queue({ ...reportOf(pending), ...count }, pending, serial);
  }

  function close(pending: PendingEvent): void {
    // An event that passed the filters is still open if the client is closed or has no transport.
    if (open.has(pending) && pending.event) arrive(pending);
    else if (open.has(pending)) {
      leave(pending);
      pending.dropped = FILTERED;
      end(pending, true);
    }
    semaphore?.release(pending);
  }

  function leave(pending: PendingEvent): void {
    open.delete(pending);
    pending.connection?.events.delete(pending.id);
  }

  /** Calls `prepared` last, so that a flush which waits for this event also waits for its count. */
  function end(pending: PendingEvent, isProcessed: boolean): void {
    if (isProcessed) pending.failure = pending.unprocessed = pending.inContext = undefined;
    for (const [left, callback] of watches)
      if (left.delete(pending) && left.size === 0 && watches.delete(left)) callback();
    const { prepared, isLimited, dropped } = pending;
    if (isLimited && !dropped) return;
    pending.prepared = undefined;
    prepared?.({ dropped: dropped ?? COUNTED });
  }

  function queue(pending: PendingEvent): void {
    if (pending.failure && !pending.prepared)
      core.queue(reportOf(pending), pending, pending.serial);
  }

  function afterOpen(callback: () => void): boolean {
    return open.size > 0 && !!watches.set(new Set(open), callback);
  }

  return {
    open(pending, connection) {
      open.add(pending);
      pending.connection = connection;
      if (pending.id) connection.events.set(pending.id, pending);
      if (!connection.intercepts) later(UNWATCHED_MS, () => close(pending));
    },
    isOpen: (pending) => open.has(pending),
    postpone,
    run,
    arrive,
    close,
    count: (pending, offer) =>
      !IS_PAGE && isLimitable(pending) && limiter.count(offer) && !!(pending.offer = offer),
    noteOther: repeats.interrupt,
    queue,
    afterOpen,
    sendCounts() {
      open.forEach(queue);
      limiter.flush();
      afterOpen(limiter.flush);
    },
  };
}
