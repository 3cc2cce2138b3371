import { IS_PAGE, get, holdUntil, later, put, safely, sleep } from '@causeline/core/base';
import { networkProblemOf } from '@causeline/core/for-adapters';
import type { Attempt } from '../attempt.js';
import {
  type Exporter,
  exportersOf,
  isDropping,
  isFlushing,
  processorsOf,
  resourceOf,
} from '../private-fields/provider.js';
import { reportIdsIn } from '../report-ids.js';
import { type Failure, watchAttempts } from './attempts.js';
import { type Answer, answerOfError, answerOfExport, worstOf } from './outcome.js';
import { FILTERED, NOT_TAKEN, UNCONFIRMED, problemOfStatus } from './problem.js';

const ASK_AGAIN_MS = 10;

/** How long `acknowledgeEarly` lets a batch processor wait. Most collectors answer sooner. */
const HAND_OVER_MS = 100;

/** Sends reports through one provider, and confirms them. */
interface Channel {
  /** Whether any of the provider's exporters can be watched. */
  readonly canConfirm: boolean;
  /** Each is called just before the provider shuts down. */
  readonly onShutdown: Set<() => void>;
  /** Sends what the provider holds. It never rejects. */
  readonly flush: () => Promise<unknown>;
  /**
   * Calls `write`, which gives a report to the SDK, and tells what became of it. If `write` says that
   * the SDK did not take it, there is no answer. `explain` hears of a failure that the exporter is still retrying.
   */
  send(
    id: string,
    write: () => boolean | Promise<boolean>,
    explain: Attempt['explain'],
  ): Promise<Answer | undefined>;
}

interface Provider {
  forceFlush?(...args: unknown[]): Promise<void>;
  shutdown?(...args: unknown[]): Promise<void>;
}

interface Sending {
  readonly id: string;
  readonly explain: Attempt['explain'];
  /** The answer of each exporter that was given the report. */
  readonly receipts: Promise<Answer>[];
  /** Results of other exports and flushes meanwhile, used only if `receipts` lacks an exporter. */
  readonly otherAnswers: Answer[];
}

/** An exporter is watched once, however many adapters and `init` calls use its provider. */
const channels = /* @__PURE__ */ new WeakMap<object, Channel>();

/** Maps each wrapper of `export` to the exporter's original method. */
const originals = /* @__PURE__ */ new WeakMap<object, unknown>();

/** An exporter's `export` method, as it would be without Causeline. */
export function unwatchedExportOf(exporter: Exporter): unknown {
  const method = get(exporter, 'export') as object;
  return originals.has(method) ? originals.get(method) : method;
}

export function channelOf(provider: object): Channel {
  const channel = channels.get(provider) ?? createChannel(provider);
  channels.set(provider, channel);
  return channel;
}

/**
 * `forceFlush` cannot confirm a report. For logs it resolves whatever the collector said, or before
 * the request has left; for spans it knows nothing of a batch that is already on its way. So the
 * exporters are watched, and a flush only gets the report to them.
 */
function createChannel(provider: Provider): Channel {
  const sendings = new Set<Sending>();
  const exporters = new Set(exportersOf(provider));
  const watched = [...exporters].filter((exporter) => exporter !== undefined);
  const onShutdown = new Set<() => void>();
  const forceFlush = provider.forceFlush?.bind(provider);
  /** The exports that our own flushes have begun. */
  const unanswered = new Set<Promise<Answer>>();
  const answered = (): Promise<unknown> => Promise.all(unanswered);
  let lastFlush = Promise.resolve();
  let isOwnFlush = false;
  let isShutDown = false;
  let lastStatus: number | undefined;
  let stopHearing: (() => void) | undefined;

  const tellOthers = (answer: Answer): void =>
    sendings.forEach(({ otherAnswers }) => otherAnswers.push(answer));

  function hearFailure(failure: Failure): void {
    if ('status' in failure) lastStatus = failure.status;
    const problem =
      'status' in failure ? problemOfStatus(failure.status) : networkProblemOf(failure.error);
    if (problem) for (const { explain } of sendings) explain(problem);
  }

  function watch(exporter: Exporter): void {
    const original = exporter.export;
    exporter.export = function (items, done) {
      if (sendings.size === 0 && !isOwnFlush) return original.call(this, items, done);
      const tell = isOwnFlush ? acknowledgeEarly(done) : done;
      let resolve: (answer: Answer) => void;
      const receipt = new Promise<Answer>((given) => (resolve = given));
      if (isOwnFlush) unanswered.add(receipt);
      const returned = original.call(this, items, (result) => {
        const answer = answerOfExport(result, lastStatus);
        // The app's own items may have caused the 413, and the retry will go without them.
        const isCrowdedOut = answer.problem?.status === 413 && items.length > 1;
        resolve(isCrowdedOut ? { ...answer, outcome: 'retry' } : answer);
        unanswered.delete(receipt);
        tellOthers(answer);
        tell(result);
      });
      const ids = new Set(items.flatMap(reportIdsIn));
      for (const { id, receipts } of sendings) if (ids.has(id)) receipts.push(receipt);
      return returned;
    };
    originals.set(get(exporter, 'export') as object, originals.get(original) ?? original);
  }

  /**
   * An app exits as soon as its SDK has shut down. So whatever is held back is written first: a
   * count, a rejection that is yet to be reported, a report that waits for its span. The shutdown then
   * lasts until core has the collector's answers, or a delivered report would stay in the outbox.
   */
  function watchShutdown(original: NonNullable<Provider['shutdown']>): void {
    provider.shutdown = function (...args) {
      if (!isShutDown) onShutdown.forEach(safely);
      isOwnFlush = false;
      isShutDown = true;
      const shutdown = original.apply(this, args);
      if (sendings.size === 0) return holdUntil(Promise.resolve(shutdown));
      return holdUntil(Promise.resolve(shutdown).finally(() => lastFlush.then(nextTurn)));
    };
  }

  async function flush(): Promise<void> {
    while (isFlushing(provider)) await sleep(ASK_AGAIN_MS);
    isOwnFlush = true;
    try {
      // The provider's flush only adds a timer, which would hold a finished process.
      const processors = watched.length === exporters.size ? processorsOf(provider) : [];
      if (processors.length === 0) await forceFlush?.();
      else
        await Promise.allSettled(processors.map(async (one) => (one as Provider).forceFlush?.()));
    } catch (errors) {
      // A tracer provider rejects with one error for each processor that failed.
      tellOthers(worstOf([errors].flat().map((error) => answerOfError(error, lastStatus))));
    } finally {
      isOwnFlush = false;
    }
  }

  /** The app's `forceFlush` must also wait for its spans that our flush has begun to export. */
  function flushForApp(...args: unknown[]): Promise<unknown> {
    isOwnFlush = false;
    return holdUntil(Promise.resolve(forceFlush?.(...args)).finally(answered));
  }

  for (const exporter of watched) safely(() => watch(exporter));
  safely(() => provider.shutdown && watchShutdown(provider.shutdown));
  if (forceFlush) safely(() => put(provider, 'forceFlush', flushForApp, false));
  // The SDK collects what its detectors have found only at its first export, which a crash cannot wait for.
  void safely(() =>
    resourceOf(provider)
      ?.waitForAsyncAttributes?.()
      .catch(() => {}),
  );

  return {
    canConfirm: watched.length > 0,
    onShutdown,
    flush: () =>
      (lastFlush = lastFlush.then(() => (isShutDown ? undefined : flush()))).then(answered),
    async send(id, write, explain) {
      if (isShutDown) return { outcome: 'retry', problem: NOT_TAKEN };
      const sending: Sending = { id, explain, receipts: [], otherAnswers: [] };
      const { receipts, otherAnswers } = sending;
      const isExported = (): boolean => receipts.length >= exporters.size;
      sendings.add(sending);
      if (!IS_PAGE) stopHearing ??= watchAttempts(watched, hearFailure);
      try {
        if (!(await write())) return undefined;
        const mayBeDropped = isDropping(provider);
        // Flushes take turns, so the first of a burst carries the rest in one request.
        if (!isExported())
          await (lastFlush = lastFlush.then(() => (isExported() ? undefined : flush())));
        const answers = await Promise.all(receipts);
        if (mayBeDropped && receipts.length < watched.length)
          return { outcome: 'retry', problem: NOT_TAKEN };
        if (answers.length > 0)
          return worstOf(isExported() ? answers : [...answers, ...otherAnswers]);
        const problem =
          watched.length > 0 && watched.length === exporters.size ? FILTERED : UNCONFIRMED;
        return worstOf([...otherAnswers, { outcome: 'delivered', problem }]);
      } finally {
        sendings.delete(sending);
        if (sendings.size === 0) {
          stopHearing?.();
          stopHearing = lastStatus = undefined;
        }
      }
    },
  };
}

/**
 * A batch processor's export timeout keeps the process alive. So after `HAND_OVER_MS` the processor
 * is told that the export succeeded, while the exporter goes on sending.
 */
function acknowledgeEarly(done: (result: unknown) => void): typeof done {
  let isTold = false;
  function tell(result: unknown): void {
    cancel();
    if (isTold) return;
    isTold = true;
    done(result);
  }
  const cancel = later(HAND_OVER_MS, () => tell({ code: 0 }));
  return tell;
}

/** By the next turn of the event loop, every promise that was ready has run. */
function nextTurn(): Promise<void> {
  // Unlike `later`, this timer holds the process: the app is waiting for it.
  const { setTimeout } = globalThis as unknown as { setTimeout(run: () => void): unknown };
  return new Promise((resolve) => setTimeout(resolve));
}
