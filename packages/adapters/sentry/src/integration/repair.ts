import { compact } from '@causeline/core/base';
import type { Event, Exception, Mechanism } from '@sentry/core';

/** Parts of the SDK write how an error was caught on the first exception, which is the deepest cause. */
export function moveMechanism(values: readonly Exception[], chain: readonly Exception[]): void {
  const caughtBy = values[0]?.mechanism;
  const thrown = values.at(-1);
  if (!caughtBy?.exception_id || caughtBy.type === 'chained' || !thrown) return;
  const link = chain.find(({ mechanism }) => mechanism?.exception_id === caughtBy.exception_id);
  const own = link?.mechanism?.data;
  const { type, handled = true } = caughtBy;
  const added = Object.entries(caughtBy.data ?? {}).filter(([key]) => !(key in (own ?? {})));
  const data = thrown.mechanism?.data;
  thrown.mechanism = compact<Mechanism>({
    ...thrown.mechanism,
    type,
    handled,
    data: added.length > 0 ? { ...Object.fromEntries(added), ...data } : data,
  });
  Object.assign(caughtBy, { type: 'chained', handled: true, data: own && { ...own } });
}

/** Node's SDK takes a system error's paths for personal data. Where it has left them out, so do we. */
export function withholdPaths({ contexts, exception }: Event): void {
  const fields = contexts?.['node_system_error'];
  if (!fields) return;
  const data = exception?.values?.at(-1)?.mechanism?.data;
  for (const key of ['path', 'dest']) if (data && !(key in fields)) delete data[key];
}
