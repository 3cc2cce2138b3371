import {
  type Chain,
  type Redactor,
  type Reporter,
  cut,
  digest,
  isError,
  isObject,
  linksOf,
  put,
  safely,
  walk,
} from '@causeline/core/internal';
import type { Client, Event, EventHint, Exception } from '@sentry/core';
import { exceptionsOf, mechanismOf } from './exceptions.js';
import { fitEvent } from './fit-event.js';
import { scrubEvent } from './scrub.js';

export const INTEGRATION_NAME = 'Causeline';

/** The key, on an event's hint, of what the integration knows about the event. */
export const NOTE: unique symbol = /* @__PURE__ */ Symbol.for('causeline.sentry');

/** How long an error that Sentry caught by itself waits for Causeline's handlers to see it too. */
const GRACE_MS = 10;

/** And for how many more turns of Node's event loop. Express takes one to leave each router. */
const GRACE_TURNS = 8;

/** The start of a fingerprint that only serves to get past Sentry's `Dedupe`. */
const PASS = 'causeline:';

/** What is known about an event on its way through the client. */
export interface Note {
  readonly chain?: Chain;
  readonly redactor: Redactor;
  /** Present on the adapter's own events. It has the last word before `beforeSend`. */
  readonly finish?: (event: Event, hint: EventHint) => void;
  /** Set once the client has begun to process the event. */
  isTaken?: boolean;
}

type Hint = EventHint & { [NOTE]?: Note };

/** How chains are read when no adapter is attached. */
export type Reading = Pick<Reporter, 'redactor' | 'maxLinks'>;

export interface CauselineIntegration {
  readonly name: string;
  setup(client: Client): void;
  processEvent(event: Event, hint: Hint): Event | null | Promise<Event | null>;
  /** The reporter whose adapter sends through this client, while there is one. */
  reporter?: Reporter | undefined;
  /** The errors that Sentry has sent by itself. */
  readonly sent: WeakSet<object>;
}

/** Gives every error event its whole chain and masks it. With an adapter, it also drops doubles. */
export function createIntegration(reading: Reading): CauselineIntegration {
  /** Links must be built this early to get source context and debug ids. */
  function preprocess(event: Event, hint: Hint, client: Client): void {
    if (event.type || !event.exception?.values?.length) return;
    const note = (hint[NOTE] ??= readForeign(event, hint, client, integration.reporter ?? reading));
    note.isTaken = true;
    if (!note.chain) return;
    // `Dedupe` compares only the deepest cause, so it would drop distinct wrappers, and retries.
    const identity = note.finish ? Math.random() : digest(JSON.stringify(note.chain));
    event.fingerprint = [...(event.fingerprint ?? []), `${PASS}${identity}`];
  }

  function postprocess(event: Event, hint: Hint, client: Client): void {
    const note = hint[NOTE];
    if (!note) return;
    const fingerprint = event.fingerprint?.filter((part) => !part.startsWith(PASS));
    put(event, 'fingerprint', fingerprint?.length ? fingerprint : undefined);

    const values = event.exception?.values ?? [];
    if (note.chain) repair(values, note.chain, client);
    else
      for (const exception of values)
        exception.value &&= cut(exception.value, 8192, note.redactor.text);
    scrubEvent(event, note.redactor);
    fitEvent(event);
    note.finish?.(event, hint);
  }

  const integration: CauselineIntegration = {
    name: INTEGRATION_NAME,
    sent: new WeakSet(),
    setup(client) {
      // A throw in a hook would lose the event, and make every later `flush` time out.
      client.on('preprocessEvent', (event, hint = {}) =>
        safely(() => preprocess(event, hint, client)),
      );
      client.on('postprocessEvent', (event, hint = {}) =>
        safely(() => postprocess(event, hint, client)),
      );
    },
    processEvent(event, hint) {
      const { reporter, sent } = integration;
      const thrown = hint.originalException;
      if (!reporter || !hint[NOTE] || hint[NOTE].finish) return event;
      // The host decides on these: they may be noise, ignored, or no object to know them by.
      if (reporter.watchesWindow && reachesWindow(hint)) return null;
      if (event.message) return event;
      // Reading source lines may have held the event up since its capture.
      const isDouble = (): boolean =>
        reporter.hasReported(thrown, event.timestamp && event.timestamp * 1000);
      const decide = (): Event | null => {
        if (isDouble()) return null;
        if (isObject(thrown)) sent.add(thrown);
        return event;
      };
      // Causeline's report is the better one: it is limited, stored, and reaches every vendor.
      if (!isAutomatic(event) || isDouble()) return decide();
      return grace().then(decide);
    },
  };
  return integration;
}

/** Time alone would not do: on a busy server, one turn of the event loop takes longer. */
async function grace(): Promise<void> {
  await new Promise((resolve) => setTimeout(resolve, GRACE_MS));
  const { setImmediate } = globalThis as { setImmediate?: (callback: () => void) => unknown };
  if (!setImmediate) return;
  for (let turn = 0; turn < GRACE_TURNS; turn++) {
    await new Promise<void>((resolve) => setImmediate(resolve));
  }
}

/** Replaces the exceptions of an event that Sentry made, unless Sentry knows more than the value shows. */
function readForeign(
  event: Event,
  { originalException }: Hint,
  client: Client,
  reading: Reading,
): Note {
  const visits = walk(originalException);
  const redactor = reading.redactor.learn(visits);
  const thrown = event.exception?.values?.at(-1);
  if (!thrown || (visits.length === 1 && !isError(visits[0].value))) return { redactor };

  const chain = linksOf(visits, redactor, reading.maxLinks);
  const caughtBy = { type: 'generic', handled: true, ...thrown.mechanism };
  event.exception = { values: exceptionsOf(chain, caughtBy, client.getOptions().stackParser) };
  return { chain, redactor };
}

/** Undoes what the SDK does to a chain that it did not build. */
function repair(values: readonly Exception[], chain: Chain, client: Client): void {
  const [deepest] = values;
  const thrown = values.at(-1);
  const deepestLink = chain[deepest?.mechanism?.exception_id ?? 0];
  // Version 9 writes how the error was caught on the first exception, which is the deepest cause.
  if (
    deepest?.mechanism &&
    deepestLink &&
    thrown !== deepest &&
    thrown &&
    deepest.mechanism.type !== 'chained'
  ) {
    const { type, handled = true } = deepest.mechanism;
    thrown.mechanism = { ...thrown.mechanism, type, handled };
    deepest.mechanism = mechanismOf(deepestLink, deepest.mechanism);
  }
  // It also cuts messages to 250 characters, unasked.
  if (client.getOptions().maxValueLength) return;
  for (const exception of values) {
    const message = chain[exception.mechanism?.exception_id ?? -1]?.message ?? '';
    if (exception.value === `${message.slice(0, 250)}...`) exception.value = message;
  }
}

/** Whether one of Sentry's own handlers or wrappers caught the error, and will pass it on. */
function isAutomatic(event: Event): boolean {
  return !!event.exception?.values?.some(({ mechanism }) => mechanism?.handled === false);
}

/** Whether the browser SDK caught the error in a global handler, or in a wrapper that rethrows it. */
function reachesWindow(hint: Hint): boolean {
  return (
    'sentryWrappedCatchSite' in hint ||
    /\bon(?:error|unhandledrejection)$/.test(hint.mechanism?.type ?? '')
  );
}
