import type { Adapter, AdapterTools } from '@causeline/core';
import {
  BOOLEAN,
  OBJECT,
  type Rule,
  TEXT,
  checkOptions,
  get,
  getText,
  isObject,
  listOf,
} from '@causeline/core/base';
import { type SetupProblem, type Recorder, createAdapter } from '../recorder.js';
import { checkSdk, errorWith } from '../sdk.js';
import { type Attributes, attributesOf } from './attributes.js';
import { hasOwnListeners, muteListeners } from './listeners.js';

/** The SDK as a whole: what `import * as sdk from 'firebase/crashlytics'` gives. */
interface WebSdk {
  getCrashlytics(app?: never, options?: never): object;
  recordError(instance: never, error: Error, attributes: Attributes): void;
  flush(instance: never): Promise<void>;
}

/** The Firebase app and the options of `getCrashlytics`, or the instance that it has returned. */
type WebOptions<Sdk extends WebSdk> =
  | ({ readonly app?: Parameters<Sdk['getCrashlytics']>[0]; readonly instance?: never } & Omit<
      Exclude<Parameters<Sdk['getCrashlytics']>[1], undefined>,
      'captureUnhandledErrors'
    >)
  | { readonly instance: ReturnType<Sdk['getCrashlytics']>; readonly app?: never };

interface Settings {
  readonly app?: unknown;
  readonly instance?: object | undefined;
}

const LOOPBACK = /^https?:\/\/(?:localhost|127(?:\.\d+){3}|\[::1\])(?:[:/]|$)/;

/** The SDK's instances that an adapter is writing to right now. */
const recording = /* @__PURE__ */ new WeakSet<object>();

/**
 * Sends each report to Crashlytics for web as one chained stack, the root cause first.
 *
 * With `app` and the SDK's options, it calls `getCrashlytics` with them, leaving out the SDK's own
 * global handlers. With `instance`, it uses what the app has set up.
 *
 * - The project's sampling rate applies.
 * - During a flush of your own, a report waits about a second for the SDK's next batch.
 * - The SDK sends nothing without `sessionStorage`, as in a worker. Its Node build sends no session
 *   id, so the backend may refuse its records.
 *
 * The SDK's whole namespace works as `sdk` too, but a bundler must then keep all of it.
 */
export function crashlytics<Sdk extends WebSdk>(
  sdk: Sdk | undefined,
  options?: WebOptions<Sdk>,
): Adapter {
  checkSdk(
    sdk,
    ['getCrashlytics', 'recordError', 'flush'],
    "crashlytics: pass the SDK first, as in crashlytics(sdk, { app }) after import * as sdk from 'firebase/crashlytics'",
  );
  const settings: Settings = options ?? {};
  checkOptions('crashlytics', settings, rulesFor(settings));
  const app = settings.app ?? get(settings.instance, 'app');
  return {
    ...createAdapter('crashlytics', (warn) => open(sdk, settings, warn)),
    destination: () => getText(get(app, 'options'), 'appId'),
  };
}

function rulesFor({ instance }: Settings): Record<string, Rule> {
  if (instance) return { instance: OBJECT };
  return {
    app: [(app) => isObject(get(app, 'options')), 'what initializeApp returns'],
    instance: OBJECT,
    appVersion: TEXT,
    customAttributes: OBJECT,
    endpointUrl: TEXT,
    features: listOf(isObject, 'features, such as [breadcrumbs({ capture })]'),
    region: TEXT,
    registerGlobalLoggerProvider: BOOLEAN,
  };
}

function open(
  sdk: WebSdk | undefined,
  { app, instance, ...options }: Settings,
  warn: AdapterTools['warn'],
): Recorder | SetupProblem {
  if (!sdk) {
    return {
      problem:
        "the Crashlytics SDK is missing. Install firebase and pass 'firebase/crashlytics' to crashlytics()",
    };
  }
  // Only the SDK's Node build sends without a session.
  if (!get(globalThis, 'sessionStorage') && !isNode()) {
    return {
      problem:
        'Crashlytics sends nothing without sessionStorage, which a worker or a sandboxed frame lacks. Report from the page, or use another adapter here',
    };
  }
  try {
    const settings = { ...options, captureUnhandledErrors: false };
    return connect(sdk, instance ?? sdk.getCrashlytics(app as never, settings as never), warn);
  } catch (cause) {
    return {
      problem:
        'Crashlytics could not be set up. Pass the app, as in crashlytics(sdk, { app }), or if the app calls getCrashlytics itself, crashlytics(sdk, { instance })',
      cause,
    };
  }
}

function connect(sdk: WebSdk, instance: object, warn: AdapterTools['warn']): Recorder {
  const flush = oneAtATime(() => sdk.flush(instance as never));
  const listens = hasOwnListeners(instance);
  const close = listens ? muteListeners(instance, () => recording.has(instance)) : undefined;
  if (listens && !close) {
    warn(
      'Crashlytics also reports uncaught errors by itself. Pass { captureUnhandledErrors: false } to getCrashlytics',
    );
  }

  return {
    async record(crash) {
      // The SDK never retries, so a report that is sure to be lost waits in the outbox.
      if (isOffline(instance)) return 'retry';
      const { root, stack } = crash;
      const error = errorWith({ name: root.type, message: root.message, stack });
      recording.add(instance);
      try {
        sdk.recordError(instance as never, error, attributesOf(crash));
      } finally {
        recording.delete(instance);
      }
      await flush();
      return 'delivered';
    },
    close,
  };
}

/** The SDK's `flush` does nothing while another runs, so calls made meanwhile share the next. */
function oneAtATime(flush: () => Promise<void>): () => Promise<void> {
  let running: Promise<unknown> = Promise.resolve();
  let next: Promise<void> | undefined;
  return () =>
    (next ??= running.then(() => {
      next = undefined;
      const flushed = flush();
      running = flushed.catch(() => {});
      return flushed;
    }));
}

function isNode(): boolean {
  return getText(get(get(globalThis, 'process'), 'versions'), 'node') !== undefined;
}

function isOffline(instance: object): boolean {
  const endpoint = getText(get(instance, 'options'), 'endpointUrl') ?? '';
  return get(get(globalThis, 'navigator'), 'onLine') === false && !LOOPBACK.test(endpoint);
}
