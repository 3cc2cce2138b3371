import { type Rule, type Rules, get, getText } from '@causeline/core/base';

/** What a report is sent as: span events, a log record, or both. */
export type Signal = 'span' | 'log' | 'both';

/** The name of a cause's span event. */
export type CauseEvents = 'exception.cause' | 'exception';

/**
 * The options of `otel`.
 *
 * The events go on a short span of their own, named `exception`, if:
 *
 * - There is no span, or it has ended, is full or is sampled out.
 * - The span stays open for over a second, or ten for a server span, or a `flush` comes first.
 */
export interface OtelOptions {
  /** The global tracer provider by default. */
  readonly tracerProvider?: { getTracer(name: string): unknown } | undefined;
  /** The global logger provider by default. */
  readonly loggerProvider?: { getLogger(name: string): unknown } | undefined;
  /** By default `OTEL_SEMCONV_EXCEPTION_SIGNAL_OPT_IN` decides, and without that it is `span`. */
  readonly signal?: Signal | undefined;
  /** The name of each cause's span event, `exception.cause` by default. Most backends count every `exception` as an error. */
  readonly causeEvents?: CauseEvents | undefined;
}

export const RULES: Rules<OtelOptions> = {
  tracerProvider: /* @__PURE__ */ provider('TracerProvider', 'getTracer'),
  loggerProvider: /* @__PURE__ */ provider('LoggerProvider', 'getLogger'),
  signal: [
    (value) => value === 'span' || value === 'log' || value === 'both',
    "'span', 'log' or 'both'",
  ],
  causeEvents: [
    (value) => value === 'exception.cause' || value === 'exception',
    "'exception.cause' or 'exception'",
  ],
};

function provider(type: string, method: string): Rule {
  return [(value) => typeof get(value, method) === 'function', `a ${type}, which has ${method}()`];
}

export function variable(name: string): string | undefined {
  return getText(get(get(globalThis, 'process'), 'env'), name);
}

/** The conventions define this variable, but leave it to each instrumentation to read. */
export function signalOf({ signal }: OtelOptions): Signal {
  const optIn = variable('OTEL_SEMCONV_EXCEPTION_SIGNAL_OPT_IN')?.toLowerCase() ?? '';
  const values = optIn.split(',').map((value) => value.trim());
  return (
    signal ?? (values.includes('logs/dup') ? 'both' : values.includes('logs') ? 'log' : 'span')
  );
}
