import type { Hop, Way, Ways } from '@causeline/core/for-plugin';

/** Called once for each await of a function. The call for the await that was waiting takes a stack. */
type Probe = (site: number, place?: string) => void;

/** The side of the record that transformed code uses. Code that is already built calls it for good. */
export interface Recorder extends Ways {
  /** A value is leaving a function or a `try` block, where the await `site` was the last to wait. */
  rejected(value: unknown, name: string, size: number, site: number): Probe | undefined;
  /** A value is leaving the `catch` block numbered `block`, which had caught `caught`. */
  threw(value: unknown, caught: unknown, block: number): void;
  /** Watches the operand of an await that no `try` can go around. */
  watch(operand: unknown, name: string, size: number, site: number, mark: (probe: Probe) => void): unknown;
}

interface Entry extends Way {
  readonly hops: Hop[];
  readonly contexts: unknown[];
  isShared: boolean;
  firstBlock?: number;
  /** It had a hop in this very microtask turn. */
  isBusy?: boolean;
  hasEnded?: boolean;
  /** For a primitive, the time after which an equal one is taken for another. */
  keep?: { readonly until: number };
}

/**
 * Puts the record on the global object, unless it is there. A script that cannot import gets this
 * function's text, so it may use nothing outside itself.
 */
export function install(): void {
  if ('__causeline' in globalThis) return;
  const MAX_HOPS = 32;
  const MAX_CONTEXTS = 3;
  const MAX_PRIMITIVES = 16;
  // A primitive has no identity. Its next hop must come within a few ticks, and its report within
  // the two seconds that React Native waits before it calls a rejection unhandled.
  const PRIMITIVE_TICKS = 8;
  const PRIMITIVE_MS = 2500;

  const objects = new WeakMap<object, Entry>();
  const primitives = new Map<unknown, Entry>();
  // The promise that `await` itself uses, whatever the app has put in the global's place.
  const resolved = (async () => {})();

  function afterTicks(ticks: number, run: () => void): void {
    void resolved.then(ticks > 1 ? () => afterTicks(ticks - 1, run) : run);
  }

  function read(value: unknown): Entry | undefined {
    if (Object(value) === value) return objects.get(value as object);
    const entry = primitives.get(value);
    return entry?.keep && Date.now() <= entry.keep.until ? entry : undefined;
  }

  /** A value's entry, to add to. `isRestart` knows a value that is setting out once more. */
  function open(value: unknown, isRestart: (entry: Entry) => boolean): Entry {
    const found = read(value);
    const isObject = Object(value) === value;
    const entry: Entry =
      found && ((isObject && found.isShared) || !isRestart(found))
        ? found
        : { hops: [], contexts: [], isShared: false };
    entry.hasEnded = false;
    if (isObject) objects.set(value as object, entry);
    else {
      const keep = (entry.keep = { until: Date.now() + PRIMITIVE_MS });
      afterTicks(PRIMITIVE_TICKS, () => void (entry.hasEnded ||= entry.keep === keep));
      primitives.delete(value);
      primitives.set(value, entry);
      if (primitives.size > MAX_PRIMITIVES) primitives.delete(primitives.keys().next().value);
    }
    return entry;
  }

  function isSameSite(one: Hop, other: Hop | undefined): boolean {
    if (one.site !== other?.site || one.name !== other.name || one.size !== other.size) return false;
    const top = ({ probe }: Hop): string => String((probe as Error).stack).split('\n', 3).join();
    return top(one) === top(other);
  }

  function addHop(value: unknown, hop: Hop): void {
    const earlier = read(value);
    // A caller resumes at least a tick after its callee failed. So a second hop in the same tick is
    // another caller's, and from here on nothing says whose way a hop is on.
    if (earlier?.isBusy && hop.site && !earlier.hasEnded) earlier.isShared = true;
    const entry = open(value, ({ hasEnded, hops, isShared }) => {
      return hasEnded || (!isShared && isSameSite(hop, hops[0]));
    });
    if (entry.isShared) return;
    // Deep recursion gives way in the middle, since the two ends tell failures apart.
    if (entry.hops.push(hop) > MAX_HOPS) entry.hops.splice(MAX_HOPS / 2, 1);
    if (!hop.site) return;
    entry.isBusy = true;
    afterTicks(1, () => void (entry.isBusy = false));
  }

  const recorder: Recorder = {
    read,
    end(value) {
      const entry = read(value);
      if (!entry) return;
      entry.hasEnded = true;
      afterTicks(1, () => void (entry.hasEnded && read(value) === entry && primitives.delete(value)));
    },
    rejected(value, name, size, waiting) {
      if (objects.get(value as object)?.isShared) return undefined;
      return (site, place) => {
        try {
          if (site === waiting) addHop(value, { name, size, site, place, probe: new Error() });
        } catch {
          // The stack is nearly full, or the app's way of formatting one has failed.
        }
      };
    },
    threw(value, caught, block) {
      const isRethrow = Object.is(value, caught);
      const entry = open(value, ({ hasEnded }) => !isRethrow && !!hasEnded);
      const { contexts, isShared } = entry;
      if (isRethrow || isShared || contexts.includes(caught)) return;
      // A constant that one block throws again and again belongs to its latest throw.
      if (block === entry.firstBlock) contexts.length = 0;
      entry.firstBlock ??= block;
      if (contexts.length < MAX_CONTEXTS) contexts.push(caught);
    },
    watch(operand, name, size, site, mark) {
      // This is the first step of `await`, which then takes the promise as it is.
      const promise = (resolved.constructor as PromiseConstructor).resolve(operand);
      void resolved.then.call(promise, undefined, (value: unknown) => {
        const probe = recorder.rejected(value, name, size, site);
        if (probe) mark(probe);
      });
      return promise;
    },
  };
  Object.defineProperty(globalThis, '__causeline', { value: recorder, configurable: true });
}
