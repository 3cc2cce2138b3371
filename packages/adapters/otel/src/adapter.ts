import { type Adapter, type AdapterTools, type Report, flush } from '@causeline/core';
import { isObject, safely } from '@causeline/core/base';
import { canSendAtExit, requestsAtExit } from './at-exit/requests.js';
import { type CaptureContext, restoreContext, saveContext } from './capture-context.js';
import { channelOf } from './confirm/channel.js';
import { NO_PROVIDER } from './confirm/problem.js';
import { deliver } from './deliver.js';
import { locate } from './locate.js';
import { type OtelOptions, variable } from './options.js';
import { serviceVersionOf } from './private-fields/provider.js';
import { redactorFor } from './redact/redactor.js';
import { providersOf } from './registry.js';
import { watchSpanEnds } from './span-ends.js';

/** `withoutProvider` is given each new report for as long as the app has no provider. */
export function createAdapter(
  options: OtelOptions,
  withoutProvider: (report: Report, tools: AdapterTools) => void,
): Adapter {
  const spanEnds = watchSpanEnds();
  let tools: AdapterTools;
  let hasCaptured = false;

  /** A provider is watched before its first report, which its shutdown may be the last chance for. */
  function watchProviders(): void {
    for (const { onShutdown } of channels()) onShutdown.add(sendTheRest);
  }

  function channels(): ReturnType<typeof channelOf>[] {
    return safely(() => Object.values(providersOf(options)).filter(isObject).map(channelOf)) ?? [];
  }

  function sendTheRest(): void {
    // An `init` of the first release does not lend that tool.
    if (tools.sendHeld) tools.sendHeld(true);
    else void flush(0);
    spanEnds.giveUp();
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
      hasCaptured = true;
      watchProviders();
      const redactor = tools.redactorFor?.(thrown) ?? redactorFor([thrown]);
      return locate(report, thrown, { tracers: providersOf(options).tracers, spanEnds, redactor });
    },
    send(report, context = restoreContext({}), explain = () => {}) {
      const providers = providersOf(options);
      if (providers.tracers ?? providers.loggers)
        return deliver({ report, context, explain, providers, options, tools });
      explain(NO_PROVIDER);
      // The outbox is read early in a process, and the SDK may be about to start.
      return context.isRestored ? 'retry' : withoutProvider(report, tools);
    },
    get requestAtExit(): Adapter<CaptureContext>['requestAtExit'] {
      const providers = providersOf(options);
      // With no provider, `send` answers at once, so it keeps no crashed app running either.
      if (!providers.tracers && !providers.loggers) return undefined;
      // Every process asks as it ends, and one with nothing to send should not pay for a look at the exporters.
      if (hasCaptured && !canSendAtExit(providers, options)) return undefined;
      return (report, context = restoreContext({}), explain) =>
        requestsAtExit({ report, context, explain, providers, options, tools });
    },
    hurry: spanEnds.giveUp,
    save(context) {
      const { tracers, loggers } = providersOf(options);
      return saveContext(context, serviceVersionOf(tracers ?? loggers));
    },
    restore: restoreContext,
    stop() {
      // The same adapter may have been given to a second `init`.
      if (tools.isClosing?.())
        for (const { onShutdown } of channels()) onShutdown.delete(sendTheRest);
    },
  };
  return adapter as Adapter;
}
