import type { Outcome } from '@causeline/core';
import { get, later, safely } from '@causeline/core/base';
import { type Exporter, exportersOf, isDropping, isFlushing } from '../private-fields.js';
import { REPORT_ID } from '../translate/attributes.js';
import { outcomeOfError, outcomeOfExport, worstOf } from './outcome.js';

const ASK_AGAIN_MS = 10;

/**
 * Calls `write`, which gives a report to the SDK, and tells what became of it.
 * If `write` says that the SDK did not take it, there is no outcome.
 */
type Channel = (
  id: string,
  write: () => boolean | Promise<boolean>,
) => Promise<Outcome | undefined>;

interface Sending {
  readonly id: string;
  /** The answer of each exporter that was given the report. */
  readonly receipts: Promise<Outcome>[];
  /** How other exports and flushes have ended meanwhile. It counts only where a receipt is missing. */
  readonly hearsay: Set<Outcome>;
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
function createChannel(provider: { forceFlush?(): Promise<void> }): Channel {
  const sendings = new Set<Sending>();
  const exporters = new Set(exportersOf(provider));
  let lastFlush = Promise.resolve();

  const spreadWord = (outcome: Outcome): void =>
    sendings.forEach(({ hearsay }) => hearsay.add(outcome));

  function watch(exporter: Exporter): void {
    const original = exporter.export;
    exporter.export = function (items, done) {
      if (sendings.size === 0) return original.call(this, items, done);
      let answer: (outcome: Outcome) => void;
      const receipt = new Promise<Outcome>((resolve) => (answer = resolve));
      const returned = original.call(this, items, (result) => {
        const outcome = outcomeOfExport(result);
        answer(outcome);
        spreadWord(outcome);
        done(result);
      });
      const ids = new Set(items.flatMap(reportIdsIn));
      for (const { id, receipts } of sendings) if (ids.has(id)) receipts.push(receipt);
      return returned;
    };
  }

  async function flush(): Promise<void> {
    while (isFlushing(provider)) await new Promise<void>((again) => later(ASK_AGAIN_MS, again));
    try {
      await provider.forceFlush?.();
    } catch (errors) {
      // A tracer provider rejects with one error for each processor that failed.
      spreadWord(worstOf([errors].flat().map(outcomeOfError)));
    }
  }

  for (const exporter of exporters) if (exporter) safely(() => watch(exporter));

  return async (id, write) => {
    const sending: Sending = { id, receipts: [], hearsay: new Set() };
    const isExported = (): boolean => sending.receipts.length >= exporters.size;
    sendings.add(sending);
    try {
      if (!(await write())) return undefined;
      if (isDropping(provider)) sending.hearsay.add('retry');
      // Flushes take turns, so the first of a burst carries the rest in one request.
      if (!isExported())
        await (lastFlush = lastFlush.then(() => (isExported() ? undefined : flush())));
      const answers = await Promise.all(sending.receipts);
      return worstOf(isExported() ? answers : [...answers, ...sending.hearsay]);
    } finally {
      sendings.delete(sending);
    }
  };
}

/** A log record carries one report's id, and a span one on each event. */
function reportIdsIn(item: unknown): unknown[] {
  return [get(item, 'events') ?? item]
    .flat()
    .map((carrier) => get(get(carrier, 'attributes'), REPORT_ID));
}
