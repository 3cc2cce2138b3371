import {
  type AwaitFrame,
  type AwaitTrace,
  type AwaitRecord,
  withAwaitFrames,
} from '@causeline/core/for-plugin';

/** Called once for each site of a function. The call for the site that failed takes a stack. */
type Probe = (site: number, isThrow?: 0 | 1, place?: string) => void;

/** The side of the record that transformed code uses. Code that is already built calls it for good. */
export interface Recorder extends AwaitRecord {
  /** A value is leaving a function or a `try` block, where the await `site` was the last to wait. */
  rejected(value: unknown, name: string, size: number, site: number): Probe | undefined;
  /** A value is leaving the `catch` block numbered `block`, which had caught `caught`. */
  threw(value: unknown, caught: unknown, block: number): void;
  /** Watches the operand of an await that no `try` can go around. */
  watch(
    operand: unknown,
    name: string,
    size: number,
    site: number,
    mark: (probe: Probe) => void,
  ): unknown;
}

interface Entry extends AwaitTrace {
  readonly hops: AwaitFrame[];
  readonly contexts: unknown[];
  isShared: boolean;
  firstBlock?: number;
  /** The function whose `await` it met last, unless it has been thrown since. */
  awaitedBy?: string | undefined;
  /** It has gained a frame in this microtask turn. */
  isBusy?: boolean;
  /** It has not moved for some ticks, so whoever had it has probably dealt with it. */
  isResting?: boolean;
  hasEnded?: boolean;
  /** When it last moved. Each move makes a new object. */
  moved?: { readonly at: number };
}

/**
 * Puts the record on the global object, unless it is there. A script that cannot import gets this
 * function's text, so it may use nothing outside itself but its argument.
 */
export function install(insert = withAwaitFrames): void {
  const known = (globalThis as { __causeline?: AwaitRecord }).__causeline;
  if (known) return void (known.withAwaitFrames ??= insert);
  const MAX_FRAMES = 32;
  const MAX_CONTEXTS = 3;
  const MAX_PRIMITIVES = 16;
  const RESTING_TICKS = 10;
  // A primitive has no identity, so an equal one is soon taken for another. This outlasts the two
  // seconds that React Native waits before it calls a rejection unhandled.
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
    return entry?.moved && Date.now() - entry.moved.at <= PRIMITIVE_MS ? entry : undefined;
  }

  function move(entry: Entry, value: unknown): void {
    const moved = (entry.moved = { at: Date.now() });
    entry.isResting = false;
    afterTicks(RESTING_TICKS, () => {
      if (entry.moved !== moved) return;
      entry.isResting = true;
      entry.hasEnded ||= Object(value) !== value;
    });
  }

  /** A value's entry, to add to. With `isRestart`, the value is setting out once more. */
  function open(value: unknown, isRestart: boolean | undefined): Entry {
    const found = read(value);
    const isObject = Object(value) === value;
    const isKept = found && (!isRestart || (isObject && found.isShared));
    const entry: Entry = isKept ? found : { hops: [], contexts: [], isShared: false };
    entry.hasEnded = false;
    move(entry, value);
    if (isObject) objects.set(value as object, entry);
    else {
      primitives.delete(value);
      primitives.set(value, entry);
      if (primitives.size > MAX_PRIMITIVES) primitives.delete(primitives.keys().next().value);
    }
    return entry;
  }

  function isSameSite(one: AwaitFrame, other: AwaitFrame | undefined): boolean {
    if (one.site !== other?.site || one.name !== other.name || one.size !== other.size)
      return false;
    const top = ({ probe }: AwaitFrame): string =>
      String((probe as Error).stack)
        .split('\n', 3)
        .join();
    return top(one) === top(other);
  }

  function addFrame(value: unknown, frame: AwaitFrame, isThrow: boolean): void {
    const earlier = read(value);
    const last = earlier?.hops[earlier.hops.length - 1];
    const isAwait = !!frame.site && !isThrow;
    // A constant is thrown for one caller after another. Only who has awaited it is passing it on.
    if (earlier?.isResting && !isAwait && earlier.awaitedBy !== frame.name)
      earlier.contexts.length = 0;
    if (earlier) earlier.awaitedBy = undefined;
    if (earlier && last && frame.site && !earlier.hasEnded) {
      // A function that has caught a value and throws it again is in the trace already.
      const isAgain = last.name === frame.name && last.site !== frame.site;
      if (isThrow ? isAgain || earlier.isBusy : isAgain && earlier.isBusy) return;
      // A caller resumes at least a tick after its callee failed. So a second frame in the same tick
      // is another caller's, and from here on nothing says which caller a frame belongs to.
      if (earlier.isBusy) earlier.isShared = true;
    }
    // A cached rejection comes back to where it started. So may one that is still propagating,
    // through a wrapper that the app has nested.
    const isBack = earlier?.isResting && isSameSite(frame, earlier.hops[0]);
    const entry = open(value, earlier?.hasEnded || isBack);
    if (isAwait) entry.awaitedBy = frame.name;
    if (entry.isShared) return;
    const { hops } = entry;
    const half = hops.push(frame) / 2;
    // A loop that rethrows it at once repeats the same frames.
    if (hops.every((one, index) => index >= half || isSameSite(one, hops[half + index])))
      hops.length = half;
    // Deep recursion is cut in the middle, since the two ends tell failures apart.
    if (hops.length > MAX_FRAMES) hops.splice(MAX_FRAMES / 2, 1);
    if (!frame.site) return;
    entry.isBusy = true;
    afterTicks(1, () => void (entry.isBusy = false));
  }

  const recorder: Recorder = {
    read,
    withAwaitFrames: insert,
    end(value) {
      const entry = read(value);
      if (!entry) return;
      entry.hasEnded = true;
      afterTicks(1, () => {
        if (entry.hasEnded && read(value) === entry) primitives.delete(value);
      });
    },
    rejected(value, name, size, waiting) {
      const entry = objects.get(value as object);
      if (entry?.isShared) return undefined;
      // It is leaving a function that has noted it, after a `catch` or a `finally` that may have waited.
      if (entry && waiting < 0) move(entry, value);
      return (site, isThrow, place) => {
        try {
          if (site === waiting)
            addFrame(value, { name, size, site, place, probe: new Error() }, !!isThrow);
        } catch {
          // The stack is nearly full, or the app's way of formatting one has failed.
        }
      };
    },
    threw(value, caught, block) {
      const isRethrow = Object.is(value, caught);
      const earlier = isRethrow ? undefined : read(value);
      if (earlier?.isResting) earlier.contexts.length = 0;
      const entry = open(value, earlier?.hasEnded);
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
