// Every copy of `@opentelemetry/api` meets the others on these global keys. Reading them finds the
// app's SDK whichever copy it uses, where an imported 1.10 would be blind to an app on 1.9.

import { get } from '@causeline/core/base';
import type {
  Context,
  ContextManager,
  ProxyTracerProvider,
  Span,
  SpanContext,
  TracerProvider,
} from '@opentelemetry/api';
import type { OtelOptions } from './options.js';
import { delegateOf, isPrivateProxy, isSentrys } from './private-fields/provider.js';
import type { LogRecord } from './translate/log-record.js';

/** The instrumentation scope of every span and log record that Causeline makes. */
export const SCOPE = 'causeline';

const API = /* @__PURE__ */ Symbol.for('opentelemetry.js.api.1');
const SPAN = /* @__PURE__ */ Symbol.for('OpenTelemetry Context Key SPAN');

// The SDK's own keys, which its instrumentations share in the same way.
const RPC_METADATA = /* @__PURE__ */ Symbol.for('OpenTelemetry SDK Context Key RPC_METADATA');
const SUPPRESS = /* @__PURE__ */ Symbol.for('OpenTelemetry SDK Context Key SUPPRESS_TRACING');

/** Before api 1.10, logs had a package and a key of their own. */
const API_LOGS = /* @__PURE__ */ Symbol.for('io.opentelemetry.js.api.logs');
const API_LOGS_VERSION = 1;

export interface LoggerProvider {
  getLogger(name: string): { emit(record: LogRecord & { context: Context }): void };
}

export interface Providers {
  readonly tracers: TracerProvider | undefined;
  readonly loggers: LoggerProvider | undefined;
}

/** The providers as they are now. The app may register them at any time. */
export function providersOf({ tracerProvider, loggerProvider }: OtelOptions): Providers {
  const oldLogs = get(globalThis, API_LOGS) as ((version: number) => unknown) | undefined;
  const tracers = behind<TracerProvider>(registered('trace'));
  return {
    tracers: behind(tracerProvider) ?? (tracers && !isSentrys(tracers) ? tracers : undefined),
    loggers:
      behind(loggerProvider) ?? behind(registered('logs')) ?? behind(oldLogs?.(API_LOGS_VERSION)),
  };
}

/** Metrics carry no report, but a flush sends them with the rest. */
export function flushMetrics(): unknown {
  return (registered('metrics') as { forceFlush?(): unknown } | undefined)?.forceFlush?.();
}

export function activeContext(): Context {
  return (registered('context') as ContextManager | undefined)?.active() ?? contextOf(new Map());
}

export function spanIn(context: Context): Span | undefined {
  return context.getValue(SPAN) as Span | undefined;
}

export function withSpan(context: Context, span: Span): Context {
  return context.setValue(SPAN, span);
}

/** What the HTTP instrumentation says of the request that is being served. */
export function rpcMetadataIn(context: Context): { span?: Span; route?: string } | undefined {
  return context.getValue(RPC_METADATA) as ReturnType<typeof rpcMetadataIn>;
}

/** A request that the HTTP instrumentation was told to ignore starts no spans, but it can still fail. */
export function unsuppressed(context: Context): Context {
  return context.deleteValue(SUPPRESS);
}

/** A context whose span is known only by its ids, or that has none. */
export function contextUnder(
  parent: SpanContext | undefined,
  base: Context = contextOf(new Map()),
): Context {
  return parent ? withSpan(base, endedSpan(parent)) : base.deleteValue(SPAN);
}

function registered(name: string): unknown {
  return get(get(globalThis, API), name);
}

/** The api hands out proxies, which cannot flush, and have nothing behind them until an SDK starts. */
function behind<Provider>(provider: unknown): Provider | undefined {
  if (get(provider, 'getDelegateTracer')) {
    const proxy = provider as ProxyTracerProvider;
    return proxy.getDelegateTracer(SCOPE) && (proxy.getDelegate() as Provider);
  }
  return (isPrivateProxy(provider) ? delegateOf(provider) : provider) as Provider | undefined;
}

function contextOf(values: ReadonlyMap<symbol, unknown>): Context {
  return {
    getValue: (key) => values.get(key),
    setValue: (key, value) => contextOf(new Map(values).set(key, value)),
    deleteValue: (key) => contextOf(new Map(values).set(key, undefined)),
  };
}

function endedSpan(identity: SpanContext): Span {
  const ignore = (): Span => span;
  const span: Span = {
    spanContext: () => identity,
    isRecording: () => false,
    setAttribute: ignore,
    setAttributes: ignore,
    addEvent: ignore,
    addLink: ignore,
    addLinks: ignore,
    setStatus: ignore,
    updateName: ignore,
    recordException: ignore,
    end: ignore,
  };
  return span;
}
