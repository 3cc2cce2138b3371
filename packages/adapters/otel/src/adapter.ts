import type { Adapter, AdapterTools, Outcome, Report } from '@causeline/core';
import { isObject, safely } from '@causeline/core/base';
import { type CaptureContext, restoreContext, saveContext } from './capture-context.js';
import { channelOf } from './confirm/channel.js';
import { type Answer, reasonOf, worstOf } from './confirm/outcome.js';
import { locate } from './locate.js';
import { type OtelOptions, signalOf, variable } from './options.js';
import { serviceVersionOf } from './private-fields.js';
import { redactorFor } from './redact/redactor.js';
import { type Providers, providersOf } from './registry.js';
import { watchSpanEnds } from './span-ends.js';
import { writeLog, writeSpan } from './write.js';

/** Core's own words for a refusal. Each message is told once, so this one, with a reason, stands for both. */
const REFUSED = "the otel adapter's vendor refused a report for good";

/** `withoutProvider` is given each new report for as long as the app has no provider. */
export function createAdapter(
  options: OtelOptions,
  withoutProvider: (report: Report, tools: AdapterTools) => void,
): Adapter {
  const spanEnds = watchSpanEnds();
  let tools: AdapterTools;

  /** Either signal stands in for the other where that has no provider, or is switched off. */
  async function deliver(
    report: Report,
    context: CaptureContext,
    { tracers, loggers }: Providers,
  ): Promise<Outcome> {
    async function send<Provider extends object>(
      name: 'span' | 'log',
      provider: Provider | undefined,
      write: (provider: Provider) => boolean | Promise<boolean>,
    ): Promise<Answer | undefined> {
      if (context.settled.has(name)) return { outcome: 'delivered' };
      if (!provider) return undefined;
      const channel = channelOf(provider);
      if (!channel.canConfirm) {
        tools.warn(
          `delivery to OpenTelemetry cannot be confirmed, because no ${name} processor shows its exporter. An error is lost if the collector is down. To have it stored and retried, use the SDK's own batch or simple processor`,
        );
      }
      const answer = await channel.send(report.id, () => write(provider));
      if (answer?.outcome === 'refused') tools.warn(REFUSED, reasonOf(answer.error));
      if (answer?.outcome === 'delivered' || answer?.outcome === 'refused')
        context.settled.add(name);
      return answer;
    }
    const asSpan = (): Promise<Answer | undefined> =>
      send('span', tracers, (given) => writeSpan(given, report, context, options.causeEvents));
    const asLog = (): Promise<Answer | undefined> =>
      send('log', loggers, (given) => writeLog(given, report, context));

    const signal = signalOf(options);
    if (signal !== 'span' && !loggers) {
      tools.warn(
        'no OpenTelemetry logger provider is registered, so errors go out as span events. Register one, or pass it: otel({ loggerProvider })',
      );
    }
    const [first, second] = signal === 'log' ? [asLog, asSpan] : [asSpan, asLog];
    const results =
      signal === 'both'
        ? await Promise.all([first(), second()])
        : [(await first()) ?? (await second())];
    const answers = results.filter((answer) => answer !== undefined);
    if (answers.length === 0) {
      tools.warn(
        'the OpenTelemetry sampler keeps no trace, so an error was dropped. Register a logger provider, and such errors go out as log records',
      );
    }
    return worstOf(answers).outcome;
  }

  /** A provider is watched before its first report, which its shutdown may be the last chance for. */
  function watchProviders(): void {
    safely(() => Object.values(providersOf(options)).filter(isObject).forEach(channelOf));
  }

  const adapter: Adapter<CaptureContext> = {
    name: 'otel',
    destination: () =>
      ['OTEL_SERVICE_NAME', 'OTEL_EXPORTER_OTLP_ENDPOINT'].map(variable).join(' ').trim(),
    start(given) {
      tools = given;
      watchProviders();
      // The SDK may start later in the same script.
      void Promise.resolve().then(watchProviders);
    },
    context(report, thrown) {
      const redactor = tools.redactorFor?.(thrown) ?? redactorFor([thrown]);
      return locate(report, thrown, { tracers: providersOf(options).tracers, spanEnds, redactor });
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
