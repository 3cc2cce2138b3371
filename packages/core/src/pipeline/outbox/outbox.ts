import { isThenable, safely } from '../../base/inspect.js';
import { later } from '../../base/platform.js';
import { IS_PAGE } from '../../base/target.js';
import type { Adapter, AdapterTools } from '../../model/adapter.js';
import type { Report } from '../../model/report.js';
import { sdkOf } from '../../model/sdk-members.js';
import { type OutboxCaps, overflow } from './caps.js';
import { type StoredReport, decode, encode, nameOf, parseName } from './record.js';
import { type StoredBackOff, decodeBackOff, encodeBackOff } from './stored-back-off.js';
import type { Eventually, Store, StoreEntry } from './store.js';

/** Writes come in bursts, and one trim serves them all. */
const TRIM_AFTER_MS = 50;

/** One adapter's stored reports. No method throws: a store that fails is named in one warning. */
export interface Outbox {
  /** Stores a report, and says whether the store took it. */
  put(pending: { readonly report: Report; readonly context: unknown }): boolean;
  /** Whether this process has stored or claimed a report. */
  has(report: Report): boolean;
  remove(report: Report): void;
  /** Stops tracking a report and leaves it in the store, for `recover` to find again. */
  unload(report: Report): void;
  /** Claims what others left behind. Returns a promise only if there may be something. */
  recover(adopt: (stored: StoredReport) => void): Promise<void> | undefined;
  readonly backlog: Backlog | undefined;
  location(): string | undefined;
  loadBackOff(): StoredBackOff | undefined;
  saveBackOff(backOff: StoredBackOff | undefined): void;
  /** Applies the caps, and leaves what is stored to the next process. */
  release(): void;
}

/** What others have left behind, for a process that is ending and cannot wait for `recover`. */
interface Backlog {
  /** Calls back with what the store lists, unless that shows at once that others have left nothing. */
  search(found: (store: Store, listed: ReturnType<Store['list']>) => void): void;
  /** The entries that other processes left behind and that fit the caps. */
  unclaimed(listed: readonly StoreEntry[]): StoreEntry[];
  /** Notes that this process has claimed an entry of `unclaimed`. */
  own(report: Report, name: string): void;
}

export function createOutbox(
  adapter: Adapter,
  openStore: (destination: string, adapter: string) => Store,
  caps: OutboxCaps,
  warn: AdapterTools['warn'],
): Outbox {
  /** The name of each report that this process has stored or claimed, by its id. */
  const mine = new Map<string, string>();
  /** The names of our own reports that the caps dropped. A retry must not write them again. */
  const trimmed = new Set<string>();
  const newer = new Set<string>();
  let opened: { readonly destination: string; readonly store: Store } | undefined;
  let cancelTrim: (() => void) | undefined;
  let releases = 0;

  const unusable = (error: unknown): void =>
    warn(
      'the outbox cannot be used, so unsent reports are kept in memory only. Check the "outbox" option',
      error,
    );

  /** Reopens the store if the destination changes, unless we still have reports in the old one. */
  function currentStore(): Store {
    if (opened && mine.size > 0) return opened.store;
    const destination = `${adapter.name} ${adapter.destination?.() ?? ''}`;
    if (opened?.destination !== destination)
      opened = { destination, store: openStore(destination, adapter.name) };
    return opened.store;
  }

  /** Calls the store, then `next`, at once if the store answers at once. False means that it threw. */
  function use<T>(call: (store: Store) => Eventually<T>, next?: (result: T) => void): boolean {
    try {
      const result = call(currentStore());
      if (isThenable(result))
        Promise.resolve(result as PromiseLike<T>)
          .then(next)
          .catch(unusable);
      else next?.(result);
      return true;
    } catch (error) {
      unusable(error);
      return false;
    }
  }

  function remove({ id }: Report): void {
    const name = mine.get(id);
    if (name) use((store) => store.remove(name));
    unload({ id });
  }

  function unload({ id }: Pick<Report, 'id'>): void {
    trimmed.delete(mine.get(id) ?? '');
    mine.delete(id);
  }

  function trim(entries: readonly StoreEntry[]): string[] {
    const dropped = overflow(
      entries.filter(({ name }) => !newer.has(name)),
      caps,
    );
    if (dropped.length > 0) {
      warn(
        'the outbox dropped stored reports that were too old or too many. The oldest handled ones went first',
      );
    }
    for (const name of dropped) {
      use((store) => store.remove(name));
      if (mine.has(parseName(name)?.id ?? '')) trimmed.add(name);
    }
    return dropped;
  }

  function trimNow(): void {
    cancelTrim?.();
    cancelTrim = undefined;
    use((store) => store.list(), trim);
  }

  async function adoptAll(
    store: Store,
    entries: readonly StoreEntry[],
    adopt: (stored: StoredReport) => void,
  ): Promise<void> {
    const round = releases;
    const found = new Map<string, StoredReport>();
    for (const { name } of entries.filter(isAdoptable).sort((a, b) => (a.name < b.name ? -1 : 1))) {
      const text = await store.read(name);
      if (text === undefined) continue;
      const stored = decode(text);
      if (stored === 'newer') newer.add(name);
      else if (stored === 'torn') warn('the outbox holds a damaged report, which is skipped');
      else if (sdkOf(adapter)?.accepts?.(stored.saved) !== false) found.set(name, stored);
    }
    for (const name of trim(entries)) found.delete(name);
    for (const [name, stored] of found) {
      if (round !== releases || mine.has(stored.report.id) || !(await store.claim(name))) continue;
      // A second search, such as that of a flush, may have claimed it meanwhile.
      if (mine.has(stored.report.id)) continue;
      mine.set(stored.report.id, name);
      adopt(stored);
    }
  }

  function search(found: Parameters<Backlog['search']>[0]): void {
    use((store) => {
      const listed = store.list();
      if (isThenable(listed) || listed.some(isAdoptable)) found(store, listed);
    });
  }

  function unclaimed(listed: readonly StoreEntry[]): StoreEntry[] {
    const dropped = trim(listed);
    return listed.filter((entry) => isAdoptable(entry) && !dropped.includes(entry.name));
  }

  function isAdoptable({ name, isFree }: StoreEntry): boolean {
    const id = parseName(name)?.id;
    return isFree && id !== undefined && !mine.has(id) && !newer.has(name);
  }

  return {
    put({ report, context }) {
      const name = mine.get(report.id) ?? nameOf(report);
      if (trimmed.has(name)) return true;
      const saved = context === undefined ? context : safely(() => adapter.save?.(context));
      if (!use((store) => store.write(name, encode({ report, saved })))) return false;
      mine.set(report.id, name);
      cancelTrim ??= later(TRIM_AFTER_MS, trimNow);
      return true;
    },
    has: ({ id }) => mine.has(id),
    remove,
    unload,
    backlog: IS_PAGE
      ? undefined
      : { search, unclaimed, own: ({ id }, name) => void mine.set(id, name) },
    location: () => opened?.store.location,
    loadBackOff: () => decodeBackOff(safely(() => currentStore().readBackOff?.())),
    saveBackOff: (backOff) =>
      safely(() => currentStore().writeBackOff?.(backOff && encodeBackOff(backOff))),
    recover(adopt) {
      let found: Promise<void> | undefined;
      search((store, listed) => {
        found = Promise.resolve(listed)
          .then((entries) => adoptAll(store, entries, adopt))
          .catch(unusable);
      });
      return found;
    },
    release() {
      releases++;
      if (cancelTrim) trimNow();
      if (opened) use((store) => store.release());
    },
  };
}
