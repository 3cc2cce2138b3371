import { isThenable, safely } from '../../base/inspect.js';
import { sdkOf } from '../../model/sdk-members.js';
import type { PendingReport } from '../../pipeline/deliver/pending-report.js';
import type { Route } from '../../pipeline/deliver/route.js';
import { decode, parseName } from '../../pipeline/outbox/record.js';
import type { Store } from '../../pipeline/outbox/store.js';

/**
 * The reports that earlier processes stored for an adapter: first any already in its queue, then
 * the crashes, then the rest. Each is read and claimed only when the generator reaches it.
 */
export function* backlogOf({ adapter, queue, outbox, guarded }: Route): Generator<PendingReport> {
  yield* [...queue.pending].filter(({ serial }) => serial === 0);

  let store: Store | undefined;
  let names: string[] = [];
  const backlog = outbox?.backlog;
  backlog?.search((opened, listed) => {
    store = opened;
    if (!isThenable(listed)) names = backlog.unclaimed(listed).map(({ name }) => name);
  });
  const worthOf = (name: string): number => parseName(name)?.worth ?? 0;
  for (const name of names.sort((a, b) => worthOf(b) - worthOf(a) || (a < b ? -1 : 1))) {
    const stored = decode(safely(() => store?.readNow?.(name)) ?? '');
    if (typeof stored === 'string') continue;
    const { report, saved } = stored;
    if (guarded(() => sdkOf(adapter)?.accepts?.(saved)) === false) continue;
    if (safely(() => store?.claim(name)) !== true) continue;
    backlog?.own(report, name);
    const context = saved === undefined ? saved : guarded(() => adapter.restore?.(saved));
    yield { report, context, serial: 0, bytes: 0, failures: 0, stored: true };
  }
}
