// Parts of the adapter contract that no built-in adapter uses. They keep working for those that do.

export interface DeprecatedTools {
  /**
   * Whether Causeline has reported or filtered this value, so that the SDK's own copy is a duplicate.
   * For a primitive: whether that is so of the last one, around the time `seenAt` or since.
   *
   * @deprecated Send the reports that `send` is given, and switch off the SDK's own handlers.
   */
  readonly hasReported?: (thrown: unknown, seenAt?: number) => boolean;
  /**
   * Whether Causeline hears every `error` and `unhandledrejection` event of the window or worker.
   *
   * @deprecated It serves only together with `hasReported`.
   */
  readonly watchesWindow?: boolean;
}

export interface DeprecatedMembers<Context> {
  /**
   * Called in place of `context` for a failure that gets no report of its own. `id` is the report's that
   * stands for it. If the failure adds to that report's count, `context` is that report's. It must be cheap.
   * For a counted failure, `'report'` gives this adapter a report of it after all, and one less in the count.
   * `'context'` only shows that report to `context`, and the failure stays in the count.
   *
   * @deprecated Failures that differ in a message, a field, a route or a tag get their own reports without it.
   */
  repeat?(
    repeat: { readonly id: string; readonly thrown: unknown; readonly handled: boolean },
    context: Context | undefined,
  ): 'report' | 'context' | void;
}

/**
 * Calls an adapter's `repeat`. `own` shows the failure's own report to `context`, and returns a
 * function that sends it. True if it was sent, and so is not to be counted.
 */
export function offerRepeat(
  adapter: DeprecatedMembers<unknown>,
  repeat: Parameters<NonNullable<DeprecatedMembers<unknown>['repeat']>>[0],
  counted?: { readonly context: unknown; readonly own: () => () => void },
): boolean {
  const answer = adapter.repeat?.(repeat, counted?.context);
  if (!counted || (answer !== 'report' && answer !== 'context')) return false;
  const send = counted.own();
  if (answer === 'report') send();
  return answer === 'report';
}
