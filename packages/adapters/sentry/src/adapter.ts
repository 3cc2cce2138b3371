import type { Adapter, AdapterTools, Report } from '@causeline/core';
import { getText } from '@causeline/core/base';
import { GO_FIRST, type MayGoFirst, type SdkFirst } from '@causeline/core/for-adapters';
import type { Client } from '@sentry/core';
import { type CaptureParts, type Capturing, createCapturing } from './capture/capture.js';
import { type Clients, followClients } from './clients.js';
import { type ConnectionParts, connect } from './connection.js';
import { type WatchInit, initSdk } from './init-sdk.js';
import { type Loader, createLoader } from './load.js';
import type { Connection, PendingEvent } from './pending-event.js';
import { type Sdk, sdkIn } from './sdk.js';
import { type Attempt, envelopeFor, post } from './send.js';
import { restore, save } from './stored.js';

/** What the build for servers adds. A page loads none of it. */
export interface ServerParts
  extends ConnectionParts, Pick<CaptureParts, 'keepContext' | 'untilPassed'> {
  readonly environment?: () => object;
  readonly watchInit?: WatchInit;
  /** Adds to what core may ask of the adapter. */
  readonly atExit?: (current: () => Connection | undefined) => Partial<SdkFirst>;
  /** Whether a client that the app sets up, now or later, wins over the options. */
  readonly keepsClient?: boolean;
}

/** The adapter under one `init`. */
interface Started {
  readonly tools: Required<AdapterTools>;
  readonly capturing: Capturing;
  clients?: Clients;
}

/** The adapter, and what the build for servers needs to add to it. */
export interface SentryAdapter {
  readonly adapter: Adapter<PendingEvent>;
  readonly loader: Loader;
  /** Takes up an SDK that has been loaded. */
  readonly adopt: (module: unknown) => void;
  readonly current: () => Connection | undefined;
  readonly attemptOf: (
    report: Report,
    pending?: PendingEvent,
    explain?: Attempt['explain'],
  ) => Attempt;
  readonly prepare: SdkFirst['prepare'];
}

export function createAdapter(
  source: unknown,
  options: object | undefined,
  server: ServerParts = {},
): SentryAdapter {
  let started: Started;
  let sdk: Sdk | undefined;
  const loader = createLoader(source, adopt);
  const current = (): Connection | undefined => started.clients?.current();
  const settings = (): unknown =>
    current()?.client.getOptions() ?? { ...server.environment?.(), ...options };

  function start(given: AdapterTools & MayGoFirst): void {
    const tools = given as Required<AdapterTools>;
    const sdkFirst = {} as SdkFirst;
    const core = given[GO_FIRST]?.(sdkFirst);
    if (!core) throw new Error('sentry() and init must come from one copy of Causeline');
    const ownCurrent = (): Connection | undefined => own.clients?.current();
    const capturing = createCapturing({
      ...server,
      tools,
      core,
      current: ownCurrent,
      load: loader.load,
      activeSpan: () => sdk?.getActiveSpan?.(),
    });
    const own: Started = (started = { tools, capturing });
    Object.assign(sdkFirst, capturing, server.atExit?.(ownCurrent));
    if (typeof source === 'function' && !sdk) return;
    adopt(source);
    if (!sdk || (options && sdk.init)) usable(current());
  }

  function adopt(module: unknown): void {
    const { tools, capturing } = started;
    const found = sdk ?? sdkIn(module);
    if (found && !sdk && options && !(server.keepsClient && found.getClient()))
      initSdk(found, options, tools.warn, server.watchInit);
    sdk = found;
    if (found && !started.clients) {
      const join = (client: Client): Connection => connect(client, found, capturing.owner, server);
      started.clients = followClients(found, join, tools.isClosing);
      if (!current() || server.keepsClient) started.clients.awaitOthers();
    }
    loader.end();
  }

  /** Says once what is missing, if anything is. */
  function usable(connection: Connection | undefined): Connection | undefined {
    const fix = !sdk
      ? 'the Sentry SDK is missing. Install @sentry/node or @sentry/browser and pass it to sentry()'
      : !connection
        ? `Sentry is not set up. ${sdk.init ? 'Call Sentry.init, or pass its options: sentry(Sentry, { dsn })' : 'Wrap the handler in Sentry.withSentry'}`
        : connection.isEnabled && !connection.hasReceiver
          ? 'Sentry has no valid DSN. Pass one: sentry(Sentry, { dsn })'
          : undefined;
    if (fix) started.tools.warn(`${fix}. Until then, errors are printed`);
    return fix ? undefined : connection;
  }

  /** An event goes through the client that it was captured with, while that is open. */
  const attemptOf: SentryAdapter['attemptOf'] = (report, pending = {}, explain = () => {}) => {
    const connection = usable(pending.connection?.isOpen() ? pending.connection : current());
    return { report, pending, connection, explain, print: started.tools.print };
  };

  const adapter: Adapter<PendingEvent> = {
    name: 'sentry',
    destination: () => getText(options, 'dsn') ?? getText(settings(), 'dsn'),
    start,
    send(report, pending, explain) {
      if (!sdk && loader.error) {
        const { warn, print } = started.tools;
        warn('the Sentry SDK could not be loaded, so errors are printed and kept', loader.error);
        explain?.({ reason: 'its SDK could not be loaded' });
        print(report);
        return 'retry';
      }
      const attempt = attemptOf(report, pending, explain);
      const envelope = envelopeFor(attempt);
      return Array.isArray(envelope) ? post(envelope, attempt) : envelope;
    },
    save: (pending) =>
      save(pending, settings(), sdk?.getGlobalScope?.(), started.tools.redactorFor(undefined)),
    restore,
  };
  const prepare: SdkFirst['prepare'] = (...queued) => started.capturing.prepare(...queued);
  return { adapter, loader, adopt, current, attemptOf, prepare };
}
