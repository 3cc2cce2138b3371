import type { Json } from '@causeline/core';
import { compact } from '@causeline/core/base';
import { createMock } from './create-mock.js';
import type { MockOptions, VendorMock } from './mock.js';
import type { ReceivedLink, ReceivedReport } from './received.js';
import { unflatten } from './unflatten.js';

type Fields = Readonly<Record<string, Json>>;

interface SentryFrame {
  readonly function?: string;
  readonly filename?: string;
  readonly lineno?: number;
  readonly colno?: number;
  readonly in_app?: boolean;
  readonly context_line?: string;
}

interface SentryException {
  readonly type?: string;
  readonly value?: string;
  readonly stacktrace?: { readonly frames?: readonly SentryFrame[] };
  readonly mechanism?: {
    readonly type: string;
    readonly handled?: boolean;
    readonly exception_id?: number;
    readonly parent_id?: number;
    readonly source?: string;
    readonly is_exception_group?: boolean;
    readonly synthetic?: boolean;
    readonly data?: Fields;
  };
}

interface SentryEvent {
  readonly [key: string]: unknown;
  readonly event_id: string;
  readonly level?: string;
  readonly release?: string;
  readonly fingerprint?: readonly string[];
  readonly exception: { readonly values: readonly SentryException[] };
  readonly breadcrumbs?: readonly Fields[];
  readonly user?: Fields;
  readonly tags?: Readonly<Record<string, string>>;
  readonly extra?: Fields;
}

/** An error event that reached the Sentry mock. */
export interface SentryReport extends ReceivedReport {
  /** The event as the SDK sent it. */
  readonly event: SentryEvent;
}

/** A mock of Sentry's server. */
export interface SentryMock extends VendorMock<SentryReport> {
  /** A DSN that leads here. A mock that intercepts also catches any other. */
  readonly dsn: string;
}

/** Starts a mock of Sentry's server, which decodes the error events that a real SDK sends it. */
export async function mockSentry(options: MockOptions = {}): Promise<SentryMock> {
  const mock = await createMock(
    { name: 'mockSentry', endpoint: /\/api\/\d+\/envelope\/?$/, decode },
    options,
  );
  return { ...mock, dsn: `${mock.url.replace('//', '//public@')}/1` };
}

/** An envelope is a header line, then a header line and a payload for each item. */
function decode(envelope: string): SentryReport[] {
  const lines = envelope.split('\n');
  return lines
    .filter((_, index) => /^\{"type":"event"[,}]/.test(lines[index - 1] ?? ''))
    .map((line) => JSON.parse(line) as Partial<SentryEvent>)
    .filter((event): event is SentryEvent => Boolean(event.exception?.values.length))
    .map(reportOf);
}

function reportOf(event: SentryEvent): SentryReport {
  // React's component stack is sent as an exception, but is no link of the chain.
  const exceptions = event.exception.values
    .filter(({ mechanism }) => mechanism?.source !== 'componentStack')
    .reverse();
  const links = exceptions.map(linkOf);
  const root = exceptions.findIndex(
    ({ mechanism }, index) =>
      exceptions[index + 1]?.mechanism?.parent_id !== (mechanism?.exception_id ?? 0),
  );
  const { occurrences = 1, ...data } = event.extra ?? {};
  return {
    id: event.event_id,
    links,
    rootCause: links[root] as ReceivedLink,
    level: event.level,
    handled: exceptions[0]?.mechanism?.handled,
    occurrences: Number(occurrences),
    // These only repeat what `rootCause` has.
    tags: Object.fromEntries(
      Object.entries(event.tags ?? {}).filter(
        ([name]) => !name.startsWith('causeline.root_cause.'),
      ),
    ),
    data,
    event,
  };
}

function linkOf({ type = '', value = '', stacktrace, mechanism }: SentryException): ReceivedLink {
  const frames = (stacktrace?.frames ?? []).map((frame) =>
    compact<ReceivedLink['frames'][number]>({
      function: frame.function,
      file: frame.filename,
      line: frame.lineno,
      column: frame.colno,
    }),
  );
  return { type, message: value, frames: frames.reverse(), data: unflatten(mechanism?.data ?? {}) };
}
