import type { Adapter, AdapterTools, Report } from '@causeline/core';
import { IS_PAGE, getText } from '@causeline/core/base';
import {
  GO_FIRST,
  type MayGoFirst,
  SDK,
  type SdkFirst,
  type SdkMembers,
  type SdkTools,
} from '@causeline/core/for-adapters';
import type { Client } from '@sentry/core';
import { type Capturing, createCapturing } from './capture/capture.js';
import { type Clients, followClients } from './clients.js';
import { connect } from './connection.js';
import { type Loader, createLoader } from './load.js';
import type { Runtime } from './runtimes/runtime.js';
import type { Connection, PendingEvent } from './pending-event.js';
import { type Sdk, sdkIn } from './sdk.js';
import { type Attempt, envelopeFor, post } from './send.js';
import { restore, save } from './stored.js';

/** The adapter under one `init`. */
interface Started {
  readonly tools: SdkTools;
  readonly capturing: Capturing;
  clients?: Clients;
}

/** The adapter, and what the build for Node needs to add to it. */
export interface SentryAdapter {
  readonly adapter: Adapter<PendingEvent>;
  readonly loader: Loader;
  /** Connects to a loaded SDK, after calling its `init` if `sentry()` was given options. */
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
  runtime: Runtime = {},
): SentryAdapter {
  const { init = (loaded, given) => void loaded.init?.(given) } = runtime;
  const keepsClient = !IS_PAGE && runtime.keepsClient;
  let started: Started;
  let sdk: Sdk | undefined;
  const loader = createLoader(source, adopt);
  const current = (): Connection | undefined => started.clients?.current();
  const settings = (): unknown =>
    current()?.client.getOptions() ??
    (IS_PAGE ? options : { ...runtime.environment?.(), ...options });

  function start(given: AdapterTools & MayGoFirst): void {
    const sdkFirst = {} as SdkFirst;
    const tools = given[GO_FIRST]?.(sdkFirst);
    if (!tools) throw new Error('sentry() and init must come from one copy of Causeline');
    const ownCurrent = (): Connection | undefined => own.clients?.current();
    const capturing = createCapturing({
      ...runtime,
      tools,
      current: ownCurrent,
      load: loader.load,
    });
    const own: Started = (started = { tools, capturing });
    Object.assign(sdkFirst, capturing, !IS_PAGE && runtime.onStart?.(tools, ownCurrent));
    if (typeof source === 'function' && !sdk) return;
    adopt(source);
    if (!sdk || (options && sdk.init)) usable(current());
  }

  function adopt(module: unknown): void {
    const { tools, capturing } = started;
    const found = sdk ?? sdkIn(module);
    if (found && !sdk && options && !(keepsClient && found.getClient()))
      init(found, options, tools.warn);
    sdk = found;
    if (found && !started.clients) {
      const join = (client: Client): Connection =>
        connect(client, found, capturing.listener, runtime);
      started.clients = followClients(found, join, tools.isClosing);
      if (!current() || keepsClient) started.clients.awaitOthers();
    }
    loader.end();
  }

  /** Returns the connection, or warns once that the SDK, its client or its DSN is missing. */
  function usable(connection: Connection | undefined): Connection | undefined {
    if (connection && (connection.hasReceiver || !connection.isEnabled)) return connection;
    const lack = connection
      ? 'Sentry has no valid DSN'
      : sdk
        ? 'Sentry is not set up'
        : 'the Sentry SDK is missing';
    const advice = (): string =>
      runtime.adviceFor?.(sdk, !!connection) ?? 'Check its SDK and its DSN';
    started.tools.warn(`${lack}. ${advice()}. Until then, errors are printed`);
    return undefined;
  }

  /** An event goes through the client that it was captured with, while that is open. */
  const attemptOf: SentryAdapter['attemptOf'] = (report, pending = {}, explain = () => {}) => {
    const connection = usable(pending.connection?.isOpen() ? pending.connection : current());
    return { report, pending, connection, explain, print: started.tools.print };
  };

  const adapter: Adapter<PendingEvent> & { [SDK]: SdkMembers } = {
    name: 'sentry',
    [SDK]: { flush: (timeoutMs) => current()?.client.flush(timeoutMs) },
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
    save: (pending) => save(pending, settings(), sdk, started.tools.redactorFor(undefined)),
    restore,
  };
  const prepare: SdkFirst['prepare'] = (...queued) => started.capturing.prepare(...queued);
  return { adapter, loader, adopt, current, attemptOf, prepare };
}
