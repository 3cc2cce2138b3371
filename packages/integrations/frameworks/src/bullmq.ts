import { get, getText } from '@causeline/core/base';
import { report, withScope } from '@causeline/core/for-integrations';

/** A processor throws these to tell the worker what it has done with the job. They are no failures. */
const SIGNALS = /^(?:Delayed|WaitingChildren|Waiting|RateLimit)Error$/;
const RATE_LIMITED = 'bullmq:rateLimitExceeded';

/**
 * Wraps a BullMQ processor: `new Worker('mail', bullmqErrors(processor))`. Each job is a scope that has its
 * queue, name, id and attempt, and never its data. A failure is reported, and thrown on for BullMQ.
 */
export function bullmqErrors<This, Args extends unknown[], Result>(
  processor: (this: This, ...args: Args) => Result,
): (this: This, ...args: Args) => Promise<Awaited<Result>> {
  if (typeof processor !== 'function') {
    throw new TypeError(
      "Causeline bullmqErrors: pass the processor's function, as in new Worker('mail', bullmqErrors(processor)). For a sandboxed processor, wrap the function that its file exports.",
    );
  }

  async function process(self: This, args: Args): Promise<Awaited<Result>> {
    try {
      return await processor.apply(self, args);
    } catch (error) {
      if (!SIGNALS.test(kindOf(error)) && getText(error, 'message') !== RATE_LIMITED) {
        const level = willBeRetried(args[0], error) ? 'warning' : 'error';
        report(error, { level, handled: false }, { mechanism: 'bullmq', rethrown: true });
      }
      throw error;
    }
  }

  function wrapped(this: This, ...args: Args): Promise<Awaited<Result>> {
    const [job] = args;
    const [queue, name] = [getText(job, 'queueName'), getText(job, 'name')];
    const tags = {
      'job.queue': queue,
      'job.name': name,
      'job.id': getText(job, 'id'),
      'job.attempt': attemptOf(job),
    };
    const scope = { name: ['job', queue, name].filter(Boolean).join(' '), tags };
    return withScope(scope, () => process(this, args));
  }
  // BullMQ makes an `AbortSignal` only for a processor that takes one.
  return Object.defineProperty(wrapped, 'length', { value: processor.length });
}

/** From version 5, `attemptsMade` counts only those that have failed. Before, it counts this one too. */
function attemptOf(job: unknown): number {
  return (
    Number(get(job, 'attemptsMade') ?? 0) + (get(job, 'attemptsStarted') === undefined ? 0 : 1)
  );
}

function willBeRetried(job: unknown, error: unknown): boolean {
  const attempts = Number(get(get(job, 'opts'), 'attempts'));
  return (
    attemptOf(job) < attempts && !get(job, 'discarded') && kindOf(error) !== 'UnrecoverableError'
  );
}

function kindOf(error: unknown): string {
  return getText(error, 'name') ?? '';
}
