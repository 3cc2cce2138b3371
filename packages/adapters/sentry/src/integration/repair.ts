import { compact } from '@causeline/core/base';
import type { Event, Exception, Mechanism } from '@sentry/core';
import { copyOf } from './link.js';

/** Parts of the SDK write how an error was caught on the first exception, which is the deepest cause. */
export function moveMechanism(values: readonly Exception[], chain: readonly Exception[]): void {
  const [deepest, thrown] = [values[0], values.at(-1)];
  const caughtBy = deepest?.mechanism;
  if (!caughtBy?.exception_id || caughtBy.type === 'chained' || !thrown) return;
  const link = chain.find(({ mechanism }) => mechanism?.exception_id === caughtBy.exception_id);
  const own = link && copyOf(link).mechanism;
  const { type, handled = true } = caughtBy;
  const added = Object.entries(caughtBy.data ?? {}).filter(([key]) => !(key in (own?.data ?? {})));
  const data = thrown.mechanism?.data;
  thrown.mechanism = compact<Mechanism>({
    ...thrown.mechanism,
    type,
    handled,
    data: added.length > 0 ? { ...Object.fromEntries(added), ...data } : data,
  });
  Object.assign(caughtBy, { type: 'chained', handled: true, data: own?.data });
}

/** Node's SDK takes a system error's paths for personal data. Where it has left them out, so do we. */
export function withholdPaths({ contexts, exception }: Event): void {
  const fields = contexts?.['node_system_error'];
  const data = exception?.values?.at(-1)?.mechanism?.data;
  for (const key of ['path', 'dest']) if (fields && data && !(key in fields)) delete data[key];
}
