import type { Json, Link } from '@causeline/core';
import {
  type Chain,
  causesFirst,
  parseFrame,
  rootOf,
  stackLinesOf,
} from '@causeline/core/for-adapters';
import type { RequestHandler } from 'msw';
import { createMock } from './create-mock.js';
import type { MockOptions, VendorMock } from './mock.js';
import type { ReceivedLink, ReceivedReport } from './received.js';

type Attributes = Readonly<Record<string, Json>>;

/** OTLP's JSON for a value: one key, such as `stringValue`, that names its type. */
type AnyValue = Readonly<Record<string, Json>>;

interface LogRecord {
  readonly body?: AnyValue;
  readonly attributes?: readonly { readonly key: string; readonly value: AnyValue }[];
}

interface LogsRequest {
  readonly resourceLogs?: readonly {
    readonly scopeLogs?: readonly {
      readonly scope?: { readonly name?: string };
      readonly logRecords?: readonly LogRecord[];
    }[];
  }[];
}

/** An error that reached the Crashlytics mock. */
export interface CrashlyticsReport extends ReceivedReport {
  /** The one stack that Crashlytics is given: the root cause, then each wrapper. */
  readonly stack: string;
  /** The log record's attributes, as the SDK sent them. */
  readonly attributes: Attributes;
}

/** A mock of the servers of Crashlytics for web. Its `url` is the SDK's `endpointUrl`. */
export interface CrashlyticsMock extends VendorMock<CrashlyticsReport> {
  /** Options for `initializeApp` that name no real project. */
  readonly firebaseOptions: {
    readonly projectId: string;
    readonly appId: string;
    readonly apiKey: string;
  };
  /**
   * Matches the Google hosts that the browser build calls, whatever its `endpointUrl`. A test in a
   * real browser sends those requests on to the same path under `url`.
   */
  readonly googleHosts: RegExp;
}

// at Wrapped by: CheckoutError: Could not pay (cause:1:0)
const NEXT_LINK = /\n {4}at (?:Wrapped by|Alongside): .* \(cause:[01]:0\)$/m;

// The paths are OTLP's own, so these two keep to Google's hosts and to this mock's `url`.
const ENDPOINT = /(?:\/crashlytics|\/\/clienttelemetry\.[^/]*googleapis\.com)\/v1\/logs$/;
const SPANS = /(?:\/crashlytics|\/\/clienttelemetry\.[^/]*googleapis\.com)\/v1\/traces$/;

const TAG = 'causeline.tag.';

/** Starts a mock of Crashlytics for web, which decodes the errors that the real SDK sends it. */
export async function mockCrashlytics(options: MockOptions = {}): Promise<CrashlyticsMock> {
  const mock = await createMock(
    { name: 'mockCrashlytics', endpoint: ENDPOINT, decode, sideHandlers },
    options,
  );
  return {
    ...mock,
    url: `${mock.url}/crashlytics`,
    firebaseOptions: { projectId: 'demo-causeline', appId: '1:1:web:1', apiKey: 'demo' },
    googleHosts:
      /^https:\/\/(?:clienttelemetry|firebasetelemetry|firebaseinstallations)\.(?:[\w-]+\.rep\.)?googleapis\.com\//,
  };
}

/** Samples every session, registers every installation, and accepts the spans of breadcrumbs. */
function sideHandlers({ http }: typeof import('msw')): RequestHandler[] {
  const authToken = { token: 'demo', expiresIn: '604800s' };
  return [
    http.get(/\/apps\/[^/]+\/clientConfig$/, () => Response.json({ samplingRate: 1 })),
    http.post(/\/v1\/projects\/[^/]+\/installations$/, () =>
      Response.json({ refreshToken: 'demo', authToken }),
    ),
    http.post(/\/installations\/[^/]+\/authTokens:generate$/, () => Response.json(authToken)),
    http.post(SPANS, () => Response.json({})),
  ];
}

function decode(body: string): CrashlyticsReport[] {
  return ((JSON.parse(body) as LogsRequest).resourceLogs ?? [])
    .flatMap(({ scopeLogs = [] }) => scopeLogs)
    .flatMap(({ scope, logRecords = [] }) => (scope?.name === 'error-logger' ? logRecords : []))
    .map(reportOf);
}

function reportOf(record: LogRecord): CrashlyticsReport {
  const attributes: Attributes = Object.fromEntries(
    (record.attributes ?? []).map(({ key, value }) => [key, Object.values(value)[0] ?? null]),
  );
  const text = (key: string): string | undefined => attributes[key] as string | undefined;
  const json = <T>(key: string, otherwise: T): T => JSON.parse(text(key) ?? 'null') ?? otherwise;

  // An error that the SDK was given directly is a chain of one.
  const chain = json<Chain>('causeline.links', [
    {
      id: 0,
      type: text('exception.type') ?? '',
      message: text('exception.message') ?? (record.body?.stringValue as string | undefined) ?? '',
      frames: [],
    },
  ]);
  const stack = text('exception.stacktrace') ?? '';
  const sections = text('causeline.links')
    ? stack.split(NEXT_LINK).map((section) => section.split('\n').slice(1))
    : [stackLinesOf({ stack, message: chain[0].message })];
  const order = causesFirst(chain);
  const linkOf = (link: Link): ReceivedLink => ({
    type: link.type,
    message: link.message,
    frames: framesIn(sections[order.indexOf(link)] ?? []),
    data: link.data ?? {},
  });
  const tags = Object.entries(attributes).flatMap(([key, value]) =>
    key.startsWith(TAG) ? [[key.slice(TAG.length), value as string] as const] : [],
  );

  return {
    id: text('causeline.id'),
    links: chain.map(linkOf),
    rootCause: linkOf(rootOf(chain)),
    level: text('causeline.level'),
    handled: attributes['causeline.handled'] as boolean | undefined,
    occurrences: Number(attributes['causeline.occurrences'] ?? 1),
    tags: { ...Object.fromEntries(tags), ...json('causeline.tags', {}) },
    data: json('causeline.data', {}),
    stack,
    attributes,
  };
}

/** The real frames among a link's lines, without the notes that are dressed as frames. */
function framesIn(lines: readonly string[]): ReceivedLink['frames'] {
  return lines
    .map((line) => {
      const { text: _line, ...frame } = parseFrame(line);
      return frame;
    })
    .filter(({ file, function: name }) => file !== 'cause' && (file ?? name) !== undefined);
}
