import type { ExitRequest, Outcome } from '@causeline/core';
import { outcomeOfStatus } from '@causeline/core/for-adapters';
import { type Attempt, dropSampledOut, warnIfLoggerIsMissing } from '../attempt.js';
import { FILTERED, NOT_TAKEN, problemOfStatus } from '../confirm/problem.js';
import { type OtelOptions, signalOf } from '../options.js';
import { withResourceAsItIs } from '../private-fields/hold-back.js';
import {
  batchSizeOf,
  exporterOf,
  exportersOf,
  isShutDown,
  processorsOf,
} from '../private-fields/provider.js';
import type { Providers } from '../registry.js';
import { writeLog, writeSpanNow } from '../write.js';
import { credentialsOf } from './credentials.js';
import { type Endpoint, endpointOf } from './endpoint.js';
import { isQueued, take } from './take.js';

type Name = 'span' | 'log';

/** Whether the signals that are tried first can be posted from another thread. */
export function canSendAtExit(providers: Providers, options: OtelOptions): boolean {
  const [first] = signalsInOrder(providers, options);
  return first?.every((name) => endpointsOf(providerOf(providers, name))) ?? false;
}

/** Whether the exporters of the first signals to try have given their headers and agents yet. */
export function knowsCredentials(providers: Providers, options: OtelOptions): boolean {
  const [first = []] = signalsInOrder(providers, options);
  return first
    .flatMap((name) => exportersOf(providerOf(providers, name)))
    .map((exporter) => exporter && credentialsOf(exporter))
    .every((known) => known?.headers && known.agent);
}

/** Has the SDK build a report's requests, with no promise or timer. Undefined leaves the report to `send`. */
export function requestsAtExit(attempt: Attempt): ExitRequest[] | Outcome | undefined {
  let answer: ExitRequest[] | Outcome | undefined;
  // Set before `build`, which may end a span and so wake a `send` that would write the report too.
  attempt.context.isTakenOver = true;
  try {
    return (answer = build(attempt));
  } finally {
    attempt.context.isTakenOver = answer !== undefined;
  }
}

function build(attempt: Attempt): ExitRequest[] | Outcome | undefined {
  const { report, context, explain, providers, options } = attempt;
  warnIfLoggerIsMissing(attempt);
  for (const names of signalsInOrder(providers, options)) {
    const open = names.filter((name) => !context.settled.has(name));
    const needed = open.map((name) => providerOf(providers, name));
    if (!needed.every(endpointsOf)) return undefined;
    if (needed.map(processorsOf).some((all) => all.some(isShutDown) && !isQueued(all, report.id))) {
      explain(NOT_TAKEN);
      return 'retry';
    }
    const built = open.map((name) => requestsOf(name, attempt));
    if (open.length < names.length || built.some(Boolean))
      return built.flatMap((some) => some ?? []);
  }
  return dropSampledOut(attempt);
}

/** The signals to try first, then the fallback for when the sampler keeps no span. */
function signalsInOrder(providers: Providers, options: OtelOptions): Name[][] {
  const signal = signalOf(options);
  const order: Name[] = signal === 'log' ? ['log', 'span'] : ['span', 'log'];
  const names = order.filter((name) => (name === 'span' ? providers.tracers : providers.loggers));
  return signal === 'both' ? [names] : names.map((name) => [name]);
}

function providerOf({ tracers, loggers }: Providers, name: Name): object {
  return (name === 'span' ? tracers : loggers) ?? {};
}

/** One endpoint for each processor. If any has none, the report is left to `send`. */
function endpointsOf(provider: object): Endpoint[] | undefined {
  const endpoints = processorsOf(provider)
    .map(exporterOf)
    .map((exporter) => exporter && endpointOf(exporter));
  return endpoints.length > 0 && endpoints.every((one) => one !== undefined)
    ? endpoints
    : undefined;
}

/** Undefined if the sampler keeps nothing. */
function requestsOf(name: Name, attempt: Attempt): ExitRequest[] | undefined {
  const { report, context, explain, providers, options } = attempt;
  const { tracers, loggers } = providers;
  const provider = providerOf(providers, name);
  const processors = processorsOf(provider);
  const write = (): boolean =>
    name === 'span'
      ? !!tracers && writeSpanNow(tracers, report, context, options.causeEvents)
      : !!loggers && writeLog(loggers, report, context);

  return withResourceAsItIs(provider, () => {
    const taken = take(processors, report.id, write);
    if (!taken) return undefined;
    const isFound = taken.some(({ own }) => own.length > 0);
    if (!isFound) explain(FILTERED);

    const deciding: ExitRequest[] = [];
    const others: ExitRequest[] = [];
    endpointsOf(provider)?.forEach((endpoint, index) => {
      const { own = [], others: waiting = [] } = taken[index] ?? {};
      const signal = name === 'span' ? 'TRACES' : 'LOGS';
      // The report goes alone, or a collector might refuse it for the size of the rest.
      if (own.length > 0) deciding.push(endpoint(own, signal));
      // A processor may have removed the report's id, and then any request may be the report's.
      for (const items = [...waiting]; items.length > 0;)
        (isFound ? others : deciding).push(
          endpoint(items.splice(0, batchSizeOf(processors[index])), signal),
        );
    });
    return [
      ...settling(deciding, () => context.settled.add(name)),
      // As in the SDK, the app's own spans and logs are not kept if the collector fails.
      ...others.map((request): ExitRequest => ({ ...request, outcome: () => 'delivered' })),
    ];
  });
}

/** Calls `settle` once each request is taken or refused, so that the next start repeats only a signal that failed. */
function settling(requests: readonly ExitRequest[], settle: () => void): ExitRequest[] {
  const open = new Set(requests);
  return requests.map((request) => ({
    ...request,
    outcome({ status }, explain) {
      explain(problemOfStatus(status));
      // The headers were taken ahead of time, or guessed. The exporter itself may have better ones.
      if (status === 401 || status === 403) return 'retry';
      const isDone = status < 300 || (status >= 400 && outcomeOfStatus(status) === 'refused');
      if (isDone && open.delete(request) && open.size === 0) settle();
      return undefined;
    },
  }));
}
