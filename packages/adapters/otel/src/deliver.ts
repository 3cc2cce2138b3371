import type { Outcome } from '@causeline/core';
import { NO_ANSWER } from '@causeline/core/for-adapters';
import { type Attempt, dropSampledOut, warnIfLoggerIsMissing } from './attempt.js';
import { channelOf } from './confirm/channel.js';
import { type Answer, worstOf } from './confirm/outcome.js';
import { signalOf } from './options.js';
import { writeLog, writeSpan } from './write.js';

/** For a report that `requestAtExit` has taken. Only `retry` keeps it in the outbox meanwhile. */
const TAKEN_OVER: Answer = { outcome: 'retry', problem: NO_ANSWER };

/** Sends a report through the SDK. Either signal stands in for the other where that has no provider, or is switched off. */
export async function deliver(attempt: Attempt): Promise<Outcome> {
  const { report, context, explain, providers, options, tools } = attempt;
  // The thread that posts at exit may have given the report back.
  context.isTakenOver = false;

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
    const answer = await channel.send(
      report.id,
      () => !context.isTakenOver && write(provider),
      explain,
    );
    if (context.isTakenOver) return TAKEN_OVER;
    if (answer?.outcome === 'delivered' || answer?.outcome === 'refused') context.settled.add(name);
    return answer;
  }
  const asSpan = (): Promise<Answer | undefined> =>
    send('span', providers.tracers, (given) =>
      writeSpan(given, report, context, options.causeEvents),
    );
  const asLog = (): Promise<Answer | undefined> =>
    send('log', providers.loggers, (given) => writeLog(given, report, context));

  warnIfLoggerIsMissing(attempt);
  const signal = signalOf(options);
  const [first, second] = signal === 'log' ? [asLog, asSpan] : [asSpan, asLog];
  const results =
    signal === 'both'
      ? await Promise.all([first(), second()])
      : [(await first()) ?? (await second())];
  const answers = results.filter((answer) => answer !== undefined);
  if (answers.length === 0) return dropSampledOut(attempt);

  const { outcome, problem = {} } = worstOf(answers);
  // An empty problem clears the status of a failure that the exporter's own retry has overcome.
  explain(problem);
  return outcome;
}
