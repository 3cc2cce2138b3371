import { IS_BRIEF } from '../base/brief.js';
import { get, isObject } from '../base/inspect.js';
import { compact } from '../base/json.js';
import { randomId } from '../base/platform.js';
import { IS_PAGE } from '../base/target.js';
import { thrownOf } from '../chain/carrier.js';
import { readerOf } from '../chain/read.js';
import { redactorOf } from '../global/redactor.js';
import { walk } from '../chain/walk.js';
import { type SharedReporter, shared } from '../global/shared.js';
import { tellWatchers } from '../global/watch.js';
import { createLifecycle } from '../lifecycle/lifecycle.js';
import type { Adapter } from '../model/adapter.js';
import type { Origin } from '../model/origin.js';
import type { CaptureOptions } from '../model/report.js';
import type { Scopes } from '../model/scope.js';
import { readTags } from '../pipeline/build/build.js';
import { flatScopeOf, readScope } from '../pipeline/build/scope.js';
import { createDedupe } from '../pipeline/dedupe/dedupe.js';
import { consoleAdapter, createPrinter } from '../pipeline/deliver/console.js';
import { createDelivery } from '../pipeline/deliver/delivery.js';
import type { OutboxCaps } from '../pipeline/outbox/caps.js';
import { createOutbox } from '../pipeline/outbox/outbox.js';
import { createPipeline } from '../pipeline/pipeline.js';
import { createRedactor } from '../redact/redactor.js';
import { createDebug } from './debug.js';
import type { Host, Reporter } from './host.js';
import type { CoreOptions } from './options.js';
import { createWarn } from './warnings.js';

/** One reporter, as its host and as other copies of Causeline see it. */
interface Assembled {
  readonly reporter: Reporter & SharedReporter;
  readonly startAdapters: () => void;
}

/** Joins a pipeline to a life cycle. `predecessor` is the reporter that this one replaces. */
export function createReporter(
  options: CoreOptions,
  host: Host,
  predecessor: SharedReporter | undefined,
  uninstall: () => void,
): Assembled {
  const { flushTimeout = 2000, outbox, maxLinks, rateLimit = true } = options;
  const adapters = (options.adapters?.filter(Boolean) ?? [consoleAdapter()]) as Adapter[];
  const { openStore, watchesWindow = false } = host;
  const around = IS_PAGE ? undefined : host.around;
  const reportDeferred = IS_PAGE ? undefined : host.reportDeferred;
  const redactor = createRedactor(options.redact);
  const warn = createWarn(options.onInternalError, redactor);
  const printer = createPrinter();
  const caps = { ...host.caps, ...compact<OutboxCaps>(isObject(outbox) ? outbox : {}) };
  const debug = IS_BRIEF ? undefined : createDebug(options.debug, redactor);
  const delivery = createDelivery(adapters, {
    warn,
    debug,
    around: (send, ...rest) => exclusively(around ? () => around(send, ...rest) : send),
    outboxFor: (adapter) =>
      outbox !== false && openStore ? createOutbox(adapter, openStore, caps, warn) : undefined,
  });
  const dedupe = createDedupe();
  const scopes = (): Scopes | undefined => shared().scopes;
  const parts = { redactor, dedupe, delivery, printer, warn, debug, scopes };
  const pipeline = createPipeline(options, parts);
  const lifecycle = createLifecycle(host, {
    delivery,
    flushTimeout,
    predecessor,
    uninstall,
    sendHeld,
  });
  let isReporting = false;

  function sendHeld(withCounts = true): void {
    if (!isReporting) reportDeferred?.();
    if (withCounts) pipeline.sendCounts();
  }

  /** An error that is captured while another is being reported could go round for ever. */
  function exclusively<T>(work: () => T): T {
    const was = isReporting;
    isReporting = true;
    try {
      return work();
    } finally {
      isReporting = was;
    }
  }

  function report(value: unknown, given?: CaptureOptions, origin: Origin = {}): string {
    if (isReporting) {
      warn(
        'an error captured from inside a hook or an adapter is not reported. That could loop',
        value,
      );
      return randomId();
    }
    try {
      reportDeferred?.();
      const { id, isSkipped } = exclusively(() => pipeline.process(value, given, origin));
      lifecycle.reported(id);
      // Only now, so that what a watcher captures is reported like anything else.
      if (!isSkipped) tellWatchers({ value, id, handled: get(given, 'handled') !== false });
      return id;
    } catch (error) {
      warn('an error could not be reported', error);
      return randomId();
    }
  }

  const { flush, close, isBusy, store } = lifecycle;
  const reporter: Assembled['reporter'] = {
    report,
    warn,
    flushTimeout,

    lifecycle,
    routes: delivery.routes,
    dropNoise: pipeline.dropNoise,
    skip: (value, origin) => delivery.sdks.skip(thrownOf(value), origin),
    dedupe,
    printer,

    flush,
    flushSdks: delivery.flushSdks,
    close,
    isBusy,
    store,
    sentSoFar: delivery.sentSoFar,
    redactor,
    maxLinks,
    watchesWindow,
    hasReported(value, seenAt = Date.now()) {
      if (!isReporting) reportDeferred?.();
      return dedupe.has(thrownOf(value), seenAt);
    },
  };
  return {
    reporter,
    startAdapters: () =>
      delivery.start({
        warn,
        redactorFor: (thrown) => redactorOf(reporter, thrown),
        read: readerOf(redactor, maxLinks),
        hasReported: reporter.hasReported,
        watchesWindow,
        isClosing: () => shared().reporter !== reporter,
        print: printer.print,
        sendHeld,
        rateLimit: rateLimit === true ? {} : rateLimit,
        scopeOf(thrown, own) {
          const flat = flatScopeOf(walk(thrown), {}, undefined, scopes());
          return compact({ scope: readScope(flat, own), tags: readTags([flat.tags], own) });
        },
        hasHook: () => shared().hasHook === true,
      }),
  };
}
