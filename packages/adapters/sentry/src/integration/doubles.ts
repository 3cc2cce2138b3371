import { get, isObject, later, safely } from '@causeline/core/base';
import type { Client, Event } from '@sentry/core';
import type { Tools } from '../older-copies.js';
import type { Hint } from './note.js';

/** The turns of Node's event loop that an error may take to a hook. Express takes one to leave each router. */
const TURNS = 8;

/** A response that stays open, as a stream of events does, holds an event back no longer than this. */
const MAX_HOLD_MS = 2000;

/** A held event takes one of the 64 places in the client's buffer. Past this many, the oldest goes on. */
const MAX_HELD = 32;

/**
 * A request's response hangs on the SDK's record of its headers, which an event holds uncopied.
 * In a WeakMap, every response would outlive minor garbage collections, and slow a healthy server.
 */
const RESPONSE = /* @__PURE__ */ Symbol('response');

export type Verdict = Event | null | Promise<Event | null>;

type Witness = Pick<Tools, 'hasReported' | 'watchesWindow' | 'isClosing'>;

interface Response {
  readonly writableEnded: boolean;
  once(event: 'close', listener: () => void): void;
}

/**
 * Makes one event of an error that both Sentry and Causeline catch. Whichever has it first sends it,
 * except that Sentry's automatic captures give way to a report: that is limited, stored, and reaches
 * every vendor.
 */
export interface Doubles {
  /** The errors that Sentry has sent by itself. */
  readonly sent: WeakSet<object>;
  /** Those of them that it has sent as crashes. */
  readonly crashes: WeakSet<object>;
  /** Hears that an event of Sentry's was dropped at the moment of its capture. */
  onDrop?: (() => void) | undefined;
  watch(client: Client): void;
  /** Lets an event of Sentry's through, drops it, or holds it while its error may yet reach Causeline. */
  unlessDouble(event: Event, hint: Hint, tools: Witness): Verdict;
  /** Says that Causeline has this value. Gives the event of Sentry's that is dropped for it. */
  claim(thrown: unknown): Event | undefined;
}

export function createDoubles(): Doubles {
  const [sent, crashes] = [new WeakSet<object>(), new WeakSet<object>()];
  const held = new Map<unknown, { event: Event; release(isDouble?: boolean): void }>();

  function unlessDouble(event: Event, hint: Hint, tools: Witness): Verdict {
    const thrown = hint.originalException;
    const isAutomatic = event.exception?.values?.some(
      ({ mechanism }) => mechanism?.handled === false,
    );
    if (event.message && !isAutomatic && !hint.mechanism && !isFromWrapper(hint)) return event;

    const hasReported = (): boolean =>
      tools.hasReported(thrown, event.timestamp && event.timestamp * 1000);
    const pass = (): Event => {
      if (isObject(thrown)) sent.add(thrown);
      if (isObject(thrown) && isAutomatic && event.level === 'fatal') crashes.add(thrown);
      return event;
    };

    let answer: ((verdict: Event | null) => void) | undefined;
    const entry = {
      event,
      release(isDouble = false): void {
        const tell = answer;
        answer = undefined;
        if (held.get(thrown) === entry) held.delete(thrown);
        tell?.(isDouble || hasReported() ? null : pass());
      },
    };
    // Asking makes the host report a rejection that it had put off, and that report claims this entry.
    held.set(thrown, entry);
    const isDouble = hasReported() || (!tools.isClosing() && reachesHost(event, hint, tools));
    if (isDouble || !isAutomatic) {
      entry.release();
      if (isDouble) doubles.onDrop?.();
      return isDouble ? null : pass();
    }
    if (held.size > MAX_HELD) held.values().next().value?.release();
    const headers = event.sdkProcessingMetadata?.normalizedRequest?.headers;
    afterPassage(get(headers, RESPONSE) as Response | undefined, () => entry.release());
    return new Promise((resolve) => (answer = resolve));
  }

  const doubles: Doubles = {
    sent,
    crashes,
    unlessDouble,
    watch(client) {
      client.on('httpServerRequest', (_, response, { headers }) => {
        if (headers) Reflect.defineProperty(headers, RESPONSE, { value: response });
      });
      // Whoever flushes may be about to exit or be frozen.
      client.on('flush', () => safely(() => held.forEach((entry) => entry.release())));
    },
    claim(thrown) {
      const entry = held.get(thrown);
      entry?.release(true);
      return entry?.event;
    },
  };
  return doubles;
}

/** Calls back once an error can no longer be on its way to a hook or a global handler. */
function afterPassage(response: Response | undefined, callback: () => void): void {
  const { setImmediate } = globalThis as { setImmediate?: (callback: () => void) => unknown };
  const afterTurns = (turns: number): void => {
    if (!setImmediate) setTimeout(callback);
    else setImmediate(turns > 1 ? () => afterTurns(turns - 1) : callback);
  };
  if (!response || response.writableEnded) return afterTurns(TURNS);
  const cancel = later(MAX_HOLD_MS, callback);
  response.once('close', () => {
    cancel();
    afterTurns(TURNS);
  });
}

/**
 * Whether the SDK caught the error where the host hears it too. The host decides on these: they may
 * be noise, or no object to know them by. Version 9 names a rejection's promise in place of its reason.
 */
function reachesHost(event: Event, hint: Hint, { watchesWindow }: Witness): boolean {
  const type = hint.mechanism?.type ?? '';
  if (watchesWindow) return isFromWrapper(hint) || /\bon(?:error|unhandledrejection)$/.test(type);
  return event.platform === 'node' && /\bon(?:uncaughtexception|unhandledrejection)$/.test(type);
}

/** The browser SDK wraps timers and listeners, and rethrows what it catches there. */
function isFromWrapper(hint: Hint): boolean {
  return get(hint, 'sentryWrappedCatchSite') !== undefined;
}
