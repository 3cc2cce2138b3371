import type { Adapter, Outcome, Redactor, Report } from '@causeline/core';
import { getText, isThenable, safely } from '@causeline/core/base';
import { NO_ANSWER, isCrash } from '@causeline/core/for-adapters';
import {
  type CaptureContext,
  ambientContext,
  lighten,
  restoreContext,
  saveContext,
  settleOne,
} from './capture-context.js';
import type { Connection, Noticed } from './connection.js';
import { type Connections, type PrepareExit, createConnections } from './connections.js';
import { type WatchInit, initSdk } from './init-sdk.js';
import { type Tools, completeTools } from './older-copies.js';
import { checkArguments } from './options.js';
import { type Sdk, sdkIn } from './sdk.js';
import { CLOSED, FILTERED, type Job } from './send/job.js';
import { createSpares } from './spares.js';
import { limitWaiting } from './waiting.js';

/** A report goes through the client that was current at its capture, while that is open. */
type Context = CaptureContext & { readonly connection?: Connection | undefined };

/** What the build for servers adds. A page loads none of it. */
interface ServerParts {
  readonly environment?: () => object;
  readonly watchInit?: WatchInit;
  readonly prepareExit?: PrepareExit;
  /** Loads at once an SDK that the app imports late. */
  readonly requireSdk?: (() => unknown) | undefined;
}

export function createAdapter(
  source: unknown,
  options: object | undefined,
  { environment, watchInit, prepareExit, requireSdk }: ServerParts = {},
): Adapter<Context> {
  checkArguments(source, options);
  let tools: Tools;
  let sdk: Sdk | undefined;
  let loading: Promise<void> | undefined;
  let connections: Connections | undefined;
  const spares = createSpares();
  /** Set from a repeat that is to be a spare until core asks for its context, which it does at once. */
  let nextSpare: (Noticed & { readonly count: Context; readonly thrown: unknown }) | undefined;

  /** Whether Sentry's own crash handler was left out. */
  const ownsClient = (): boolean => !!options && !!sdk?.init;

  function adopt(module: unknown): void {
    sdk ??= sdkIn(module);
    if (!sdk) return;
    connections ??= createConnections(sdk, tools, prepareExit);
    if (options && !sdk.init) {
      tools.warn(
        "this Sentry SDK has no init, so the options given to sentry() are not used. Give them to the SDK's withSentry, and call sentry(Sentry)",
      );
    } else if (options && !connections.isConnected()) initSdk(sdk, options, watchInit);
    if (!connections.current()) connections.awaitClients();
  }

  /** Says once what is missing, if anything is. */
  function isUsable(connection: Connection | undefined): boolean {
    const fix = !sdk
      ? 'the Sentry SDK is missing. Install @sentry/node or @sentry/browser and pass it to sentry()'
      : !connection
        ? `Sentry is not set up. ${sdk.init ? 'Call Sentry.init, or pass its options: sentry(Sentry, { dsn })' : 'Wrap the handler in Sentry.withSentry'}`
        : connection.isEnabled && !connection.hasReceiver
          ? 'Sentry has no valid DSN. Pass one: sentry(Sentry, { dsn })'
          : undefined;
    if (fix) tools.warn(`${fix}. Until then, errors are printed`);
    return !fix;
  }

  /** A stored report has no thrown value, and so no redactor of its own. */
  function redactorFor({ redactor }: CaptureContext): Redactor {
    return redactor ?? tools.redactorFor(undefined);
  }

  /** Calls `send`, unless the report has nowhere to go or no need to. */
  function deliver<Answer>(
    report: Report,
    context: Context,
    explain: Job['explain'],
    send: (connection: Connection, job: Job) => Answer,
  ): Outcome | Answer {
    const connection = context.connection?.isOpen() ? context.connection : connections?.current();
    if (!isUsable(connection)) {
      explain?.({ reason: 'Sentry is not set up', advice: 'Check its SDK and its DSN' });
      // What an earlier process stored is kept for one that can send it.
      if (context.origin ?? context.event) return 'retry';
      tools.print(report);
      return 'delivered';
    }
    if (!connection?.isEnabled) return (explain?.(FILTERED), 'delivered');
    // The outbox keeps the report for the next start.
    if (!connection.isOpen()) {
      explain?.(connection.sender.isOwn(report.id) ? NO_ANSWER : CLOSED);
      return 'retry';
    }
    const occurrences = report.occurrences - (context.settled ?? 0);
    if (occurrences <= 0) return 'delivered';
    return send(connection, {
      report: { ...report, occurrences },
      context,
      redactor: redactorFor(context),
      spares: spares.take(context),
      explain,
    });
  }

  /** An SDK that is given at once, as by `require`, is set up at once. */
  async function load(): Promise<void> {
    try {
      const module = (source as () => unknown)();
      adopt(isThenable(module) ? await module : module);
    } catch (error) {
      if (!/MODULE_NOT_FOUND$/.test(getText(error, 'code') ?? '')) throw error;
    }
  }

  function loaded(): Promise<void> {
    if (loading) return loading;
    // A chunk that the network failed to bring may come next time.
    (loading = load()).catch(() => (loading = undefined));
    return loading;
  }

  const isToLoad = (): boolean => !sdk && typeof source === 'function';

  const settings = (): unknown =>
    connections?.current()?.client.getOptions() ?? { ...environment?.(), ...options };

  const waiting = limitWaiting((context) => lighten(context, settings(), redactorFor(context)));

  function send(
    report: Report,
    context: Context,
    explain: Job['explain'],
  ): Outcome | PromiseLike<Outcome> {
    const answer = deliver(report, context, explain, ({ sender }, job) =>
      sender.send(job, ownsClient()),
    );
    waiting.until(answer, context);
    return answer;
  }

  return {
    name: 'sentry',
    destination: () => getText(options, 'dsn') ?? getText(settings(), 'dsn'),
    start(given) {
      tools = completeTools(given);
      connections?.passTo(tools);
      if (typeof source === 'function') return;
      adopt(source);
      if (ownsClient() || !sdk) isUsable(connections?.current());
    },
    context(report, thrown) {
      if (isToLoad()) void loaded();
      const { id, handled, group } = report;
      const connection = connections?.current();
      const spare = nextSpare?.thrown === thrown ? nextSpare : undefined;
      nextSpare = undefined;
      const seen =
        spare ?? connection?.notice({ id, thrown, handled, group, isCrash: isCrash(report) });
      const context: Context = {
        report,
        thrown,
        redactor: tools.redactorFor(thrown),
        ...(sdk && ambientContext(sdk)),
        connection,
        double: seen?.double,
        settled: seen?.isSent ? 1 : 0,
      };
      if (spare) spares.keep(context, spare.count);
      else waiting.add(context);
      return context;
    },
    repeat({ id, thrown, handled }, count) {
      const connection = connections?.current();
      if (count && connection?.standsOut(count)) return 'report';
      const seen = connection?.notice({
        id,
        thrown,
        handled,
        group: count?.report?.group,
        isCrash: false,
      });
      if (!count) return undefined;
      if (seen?.isSent) return settleOne(count);
      if (!spares.isWanted(count)) return undefined;
      nextSpare = { isSent: false, double: seen?.double, count, thrown };
      return 'context';
    },
    send(report, context = {}, explain) {
      if (!isToLoad()) return send(report, context, explain);
      return loaded().then(
        () => send(report, context, explain),
        (error: unknown) => {
          tools.warn('the Sentry SDK could not be loaded, so errors are printed and kept', error);
          explain?.({ reason: 'its SDK could not be loaded' });
          tools.print(report);
          return 'retry';
        },
      );
    },
    get requestAtExit(): Adapter<Context>['requestAtExit'] {
      if (loading && !sdk && requireSdk) safely(() => adopt(requireSdk()));
      if (!connections?.current()?.atExit) return undefined;
      return (report, context = {}, explain) =>
        deliver(report, context, explain, ({ atExit }, job) => atExit?.(job));
    },
    save: (context) => saveContext(context, settings(), redactorFor(context)),
    restore: restoreContext,
    stop() {
      // The same adapter may have been given to a second `init`.
      if (tools.isClosing()) connections?.close();
    },
  };
}
