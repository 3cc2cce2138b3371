import { type Adapter, type AdapterTools, type Report, flush } from '@causeline/core';
import { IS_PAGE, isObject, later, safely } from '@causeline/core/base';
import { SDK, type SdkMembers, sdkRequestsIn } from '@causeline/core/for-adapters';
import { canSendAtExit, knowsCredentials, requestsAtExit } from './at-exit/requests.js';
import { type CaptureContext, restoreContext, saveContext } from './capture-context.js';
import { channelOf } from './confirm/channel.js';
import { NO_PROVIDER } from './confirm/problem.js';
import { deliver } from './deliver.js';
import {
  claimRequests,
  destinationsOf,
  exportersIn,
  isMeantFor,
  prepareForExit,
} from './exporters.js';
import { locate } from './locate.js';
import { type OtelOptions, variable } from './options.js';
import { type Exporter, serviceVersionOf } from './private-fields/provider.js';
import { redactorFor } from './redact/redactor.js';
import { flushMetrics, providersOf } from './registry.js';
import { watchSpanEnds } from './span-ends.js';

/** When to look for providers again, for an SDK that starts after `init`. */
const LOOK_AGAIN_MS = 1000;

/** `withoutProvider` is given each new report for as long as the app has no provider. */
export function createAdapter(
  options: OtelOptions,
  withoutProvider: (report: Report, tools: AdapterTools) => void,
): Adapter {
  const spanEnds = watchSpanEnds();
  let tools: AdapterTools;
  let hasCaptured = false;

  /** Hooks each provider's `shutdown` early, since no report can be sent after that call. */
  function watchProviders(): void {
    for (const { onShutdown } of channels()) onShutdown.add(sendTheRest);
    if (!IS_PAGE) for (const one of exporters()) safely(() => prepareForExit(one, tools));
  }

  function exporters(): Exporter[] {
    return safely(() => exportersIn(providersOf(options))) ?? [];
  }

  function channels(): ReturnType<typeof channelOf>[] {
    return safely(() => Object.values(providersOf(options)).filter(isObject).map(channelOf)) ?? [];
  }

  function sendTheRest(): void {
    // The `init` of 0.1 does not give `sendHeld`.
    if (tools.sendHeld) tools.sendHeld(true);
    else void flush(0);
    spanEnds.giveUp();
  }

  const adapter: Adapter<CaptureContext> & { [SDK]: SdkMembers } = {
    name: 'otel',
    [SDK]: {
      flush: () => Promise.allSettled([...channels().map(({ flush }) => flush()), flushMetrics()]),
      accepts: (saved) => isMeantFor(saved, exporters()),
      knowsRequest: () => IS_PAGE || knowsCredentials(providersOf(options), options),
    },
    destination: () =>
      ['OTEL_SERVICE_NAME', 'OTEL_EXPORTER_OTLP_ENDPOINT'].map(variable).join(' ').trim(),
    start(given) {
      tools = given;
      if (!IS_PAGE) claimRequests(tools, exporters);
      watchProviders();
      // The SDK may start later in the same script.
      void Promise.resolve().then(watchProviders);
      if (!IS_PAGE && sdkRequestsIn(tools)) later(LOOK_AGAIN_MS, watchProviders);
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
      // With no provider, `send` answers at once, so a crash need not wait for it.
      if (IS_PAGE || !(providers.tracers ?? providers.loggers)) return undefined;
      // Every process reads this at exit, so the exporters are inspected only after a capture.
      if (hasCaptured && !canSendAtExit(providers, options)) return undefined;
      return (report, context = restoreContext({}), explain) =>
        requestsAtExit({ report, context, explain, providers, options, tools });
    },
    hurry: spanEnds.giveUp,
    save(context) {
      const { tracers, loggers } = providersOf(options);
      return saveContext(
        context,
        serviceVersionOf(tracers ?? loggers),
        destinationsOf(exporters()),
      );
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
