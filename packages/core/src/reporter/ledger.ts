import { RETELLS, originalOf } from '../chain/stand-in.js';
import type { Visit } from '../chain/walk.js';
import { get, isArray, isObject } from '../inspect.js';
import type { Origin } from './sight.js';

/** A primitive has no identity, so it counts as the same failure only for this long. */
const SAME_PRIMITIVE_MS = 100;

const MAX_EARLIER_IDS = 10;

/** The report that was made of an error. */
export interface Reported {
  readonly id: string;
  readonly isCrash: boolean;
}

/** Remembers what became of each thrown value, so that one failure gives one report. */
export interface Ledger {
  /**
   * The report that was made of a value. A primitive is known again only as an echo: a hook has
   * passed it on to a global handler, or such a handler to the app's own listener.
   */
  recall(thrown: unknown, origin: Origin): (Reported & { readonly isEcho?: true }) | undefined;
  /** Notes a value's report, or with none, that the app has ruled one out. */
  note(thrown: unknown, reported?: Reported, origin?: Origin): void;
  /** Whether a value has been noted. For a primitive: whether the last one was, around `seenAt` or since. */
  has(thrown: unknown, seenAt: number): boolean;
  /** The ids of the reports that were made of any of these values. */
  idsOf(visits: readonly Visit[]): string[];
}

export function createLedger(): Ledger {
  // Kept beside the errors, since nothing may be written on them.
  const reports = new WeakMap<object, Reported>();
  const ruledOut = new WeakSet<object>();
  let primitive:
    | {
        readonly value: unknown;
        readonly at: number;
        origin?: Origin | undefined;
        readonly reported: Reported | undefined;
      }
    | undefined;

  function has(thrown: unknown, seenAt: number): boolean {
    if (isObject(thrown)) return !!reportOf(thrown) || ruledOut.has(thrown);
    return !!primitive && primitive.value === thrown && seenAt - primitive.at < SAME_PRIMITIVE_MS;
  }

  function reportOf(thrown: unknown): Reported | undefined {
    const retold = get(thrown, RETELLS);
    const errors = isArray(retold) ? [thrown, ...retold] : [thrown];
    return errors.map((error) => reports.get(error as object)).find(Boolean);
  }

  return {
    recall(thrown, { uncaught }) {
      if (!primitive) return reportOf(thrown);
      const { value, origin, reported } = primitive;
      primitive.origin = undefined;
      const isEcho =
        value === thrown &&
        (uncaught ? origin?.rethrown : origin?.uncaught && has(thrown, Date.now()));
      return isEcho && reported ? { ...reported, isEcho } : reportOf(thrown);
    },
    note(thrown, reported, origin) {
      if (!isObject(thrown)) primitive = { value: thrown, at: Date.now(), origin, reported };
      else if (reported) reports.set(thrown, reported);
      else ruledOut.add(thrown);
    },
    idsOf: (visits) =>
      visits
        .flatMap(
          ({ value }) =>
            (reports.get(value as object) ?? reports.get(originalOf(value) as object))?.id ?? [],
        )
        .slice(0, MAX_EARLIER_IDS),
    has,
  };
}
