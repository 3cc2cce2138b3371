import type { Adapter, AdapterTools, Outcome, Report } from '@causeline/core';
import { isCrash } from '@causeline/core/for-adapters';
import { type CaptureContext, restoreContext, saveContext } from './capture-context.js';
import { channelOf } from './confirm/channel.js';
import { worstOf } from './confirm/outcome.js';
import { type OtelOptions, signalOf, variable } from './options.js';
import { isSpanOf, serviceVersionOf } from './private-fields.js';
import { type Providers, activeContext, providersOf, spanIn } from './registry.js';
import { watchSpanEnds } from './span-ends.js';
import { markFailed, willBeExported, writeLog, writeSpan } from './write.js';

/** `withoutProvider` is given each new report for as long as the app has no provider. */
export function createAdapter(
  options: OtelOptions,
  withoutProvider: (report: Report, tools: AdapterTools) => void,
): Adapter {
  const spanEnds = watchSpanEnds();
  let tools: AdapterTools;

  /** Either signal stands in for the other where that has no provider, or is sampled out. */
  async function deliver(
    report: Report,
    context: CaptureContext,
    { tracers, loggers }: Providers,
  ): Promise<Outcome> {
    async function send<Provider extends object>(
      name: string,
      provider: Provider | undefined,
      write: (provider: Provider, ...what: [Report, CaptureContext]) => boolean | Promise<boolean>,
    ): Promise<Outcome | undefined> {
      if (context.settled.has(name)) return 'delivered';
      if (!provider) return undefined;
      const outcome = await channelOf(provider)(report.id, () => write(provider, report, context));
      if (outcome === 'delivered' || outcome === 'refused') context.settled.add(name);
      return outcome;
    }
    const asSpan = (): Promise<Outcome | undefined> => send('span', tracers, writeSpan);
    const asLog = (): Promise<Outcome | undefined> => send('log', loggers, writeLog);

    const signal = signalOf(options);
    if (signal !== 'span' && !loggers) {
      tools.warn(
        'no OpenTelemetry logger provider is registered, so errors go out as span events. Register one, or pass it: otel({ loggerProvider })',
      );
    }
    const [first, second] = signal === 'log' ? [asLog, asSpan] : [asSpan, asLog];
    const answers =
      signal === 'both'
        ? await Promise.all([first(), second()])
        : [(await first()) ?? (await second())];
    const outcomes = answers.filter((answer) => answer !== undefined);
    if (outcomes.length === 0) {
      tools.warn(
        'the OpenTelemetry sampler dropped an error. Register a logger provider, and such errors go out as log records',
      );
    }
    return worstOf(outcomes);
  }

  const adapter: Adapter<CaptureContext> = {
    name: 'otel',
    destination: () =>
      ['OTEL_SERVICE_NAME', 'OTEL_EXPORTER_OTLP_ENDPOINT'].map(variable).join(' ').trim(),
    start(given) {
      tools = given;
    },
    context(report) {
      const parent = activeContext();
      const span = spanIn(parent);
      const { tracers } = providersOf(options);
      if (span?.isRecording()) markFailed(span, report);
      // After a crash, nothing will end the span.
      const isUsable =
        span && tracers && !isCrash(report) && willBeExported(span) && isSpanOf(tracers, span);
      return {
        parent,
        beforeEnd: isUsable ? spanEnds.follow(span) : undefined,
        settled: new Set(),
      };
    },
    send(report, context = restoreContext({})) {
      const providers = providersOf(options);
      if (providers.tracers ?? providers.loggers) return deliver(report, context, providers);
      // The outbox is read early in a process, and the SDK may be about to start.
      return context.isRestored ? 'retry' : withoutProvider(report, tools);
    },
    hurry: spanEnds.giveUp,
    save(context) {
      const { tracers, loggers } = providersOf(options);
      return saveContext(context, serviceVersionOf(tracers ?? loggers));
    },
    restore: restoreContext,
  };
  return adapter as Adapter;
}
