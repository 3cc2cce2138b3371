import { flush as flushReports } from '@causeline/core';
import { get, later, safely } from '@causeline/core/base';
import { type Exporter, exportersOf, isDropping, isFlushing } from '../private-fields.js';
import { REPORT_ID } from '../translate/attributes.js';
import { type Answer, answerOfError, answerOfExport, worstOf } from './outcome.js';

const ASK_AGAIN_MS = 10;

/** The way of reports through one provider. */
interface Channel {
  /** Whether any of the provider's exporters can be watched. */
  readonly canConfirm: boolean;
  /**
   * Calls `write`, which gives a report to the SDK, and tells what became of it. If `write` says that
   * the SDK did not take it, there is no answer.
   */
  send(id: string, write: () => boolean | Promise<boolean>): Promise<Answer | undefined>;
}

interface Provider {
  forceFlush?(): Promise<void>;
  shutdown?(...args: unknown[]): Promise<void>;
}

interface Sending {
  readonly id: string;
  /** The answer of each exporter that was given the report. */
  readonly receipts: Promise<Answer>[];
  /** How other exports and flushes have ended meanwhile. It counts only where a receipt is missing. */
  readonly hearsay: Answer[];
}

/** An exporter is watched once, however many adapters and `init` calls use its provider. */
const channels = /* @__PURE__ */ new WeakMap<object, Channel>();

export function channelOf(provider: object): Channel {
  const channel = channels.get(provider) ?? createChannel(provider);
  channels.set(provider, channel);
  return channel;
}

/**
 * `forceFlush` cannot confirm a report. For logs it resolves whatever the collector said, or before
 * the request has left; for spans it knows nothing of a batch that is already on its way. So the
 * exporters are watched, and a flush only serves to get the report to them.
 */
function createChannel(provider: Provider): Channel {
  const sendings = new Set<Sending>();
  const exporters = new Set(exportersOf(provider));
  const watched = [...exporters].filter((exporter) => exporter !== undefined);
  let lastFlush = Promise.resolve();
  let isShutDown = false;

  const spreadWord = (answer: Answer): void =>
    sendings.forEach(({ hearsay }) => hearsay.push(answer));

  function watch(exporter: Exporter): void {
    const original = exporter.export;
    exporter.export = function (items, done) {
      if (sendings.size === 0) return original.call(this, items, done);
      let resolve: (answer: Answer) => void;
      const receipt = new Promise<Answer>((given) => (resolve = given));
      const returned = original.call(this, items, (result) => {
        const answer = answerOfExport(result);
        resolve(answer);
        spreadWord(answer);
        done(result);
      });
      const ids = new Set(items.flatMap(reportIdsIn));
      for (const { id, receipts } of sendings) if (ids.has(id)) receipts.push(receipt);
      return returned;
    };
  }

  /**
   * An app exits as soon as its SDK has shut down. So whatever is held back is written first: a
   * count, a rejection that is yet to be reported, a report that waits for its span. The shutdown then
   * lasts until the answers are booked, or a delivered report would stay in the outbox.
   */
  function watchShutdown(original: NonNullable<Provider['shutdown']>): void {
    provider.shutdown = function (...args) {
      if (!isShutDown) void flushReports(0);
      isShutDown = true;
      const shutdown = original.apply(this, args);
      if (sendings.size === 0) return shutdown;
      return Promise.resolve(shutdown).finally(() => lastFlush.then(nextTurn));
    };
  }

  async function flush(): Promise<void> {
    while (isFlushing(provider)) await new Promise<void>((again) => later(ASK_AGAIN_MS, again));
    try {
      await provider.forceFlush?.();
    } catch (errors) {
      // A tracer provider rejects with one error for each processor that failed.
      spreadWord(worstOf([errors].flat().map(answerOfError)));
    }
  }

  for (const exporter of watched) safely(() => watch(exporter));
  safely(() => provider.shutdown && watchShutdown(provider.shutdown));

  return {
    canConfirm: watched.length > 0,
    async send(id, write) {
      if (isShutDown) return { outcome: 'retry' };
      const sending: Sending = { id, receipts: [], hearsay: [] };
      const { receipts, hearsay } = sending;
      const isExported = (): boolean => receipts.length >= exporters.size;
      sendings.add(sending);
      try {
        if (!(await write())) return undefined;
        const mayBeDropped = isDropping(provider);
        // Flushes take turns, so the first of a burst carries the rest in one request.
        if (!isExported())
          await (lastFlush = lastFlush.then(() => (isExported() ? undefined : flush())));
        const answers = await Promise.all(receipts);
        if (mayBeDropped && receipts.length < watched.length) return { outcome: 'retry' };
        return worstOf(isExported() ? answers : [...answers, ...hearsay]);
      } finally {
        sendings.delete(sending);
      }
    },
  };
}

/** By the next turn of the event loop, every promise that was ready has run. */
function nextTurn(): Promise<void> {
  // Unlike `later`, this timer holds the process: the app is waiting for it.
  const { setTimeout } = globalThis as unknown as { setTimeout(run: () => void): unknown };
  return new Promise((resolve) => setTimeout(resolve));
}

/** A log record carries one report's id, and a span one on each event. */
function reportIdsIn(item: unknown): unknown[] {
  return [get(item, 'events') ?? item]
    .flat()
    .map((carrier) => get(get(carrier, 'attributes'), REPORT_ID));
}
