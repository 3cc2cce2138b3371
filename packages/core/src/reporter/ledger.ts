import { originalOf } from '../chain/stand-in.js';
import type { Visit } from '../chain/walk.js';
import { isObject } from '../inspect.js';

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
   * The report that was made of a value. `isEcho` says that a hook has just reported it and passed
   * it on to a global handler, which is the only way to know a primitive again.
   */
  recall(thrown: unknown, isUncaught: boolean): (Reported & { readonly isEcho?: true }) | undefined;
  /** Notes a value's report, or with none, that the app has ruled one out. */
  note(thrown: unknown, reported: Reported | undefined, isRethrown?: boolean): void;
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
    | { readonly value: unknown; readonly at: number; echo?: Reported | undefined }
    | undefined;

  return {
    recall(thrown, isUncaught) {
      const echo = isUncaught && primitive?.value === thrown ? primitive?.echo : undefined;
      if (primitive) primitive.echo = undefined;
      return echo ? { ...echo, isEcho: true } : reports.get(thrown as object);
    },
    note(thrown, reported, isRethrown) {
      if (!isObject(thrown))
        primitive = { value: thrown, at: Date.now(), echo: isRethrown ? reported : undefined };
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
    has(thrown, seenAt) {
      if (isObject(thrown)) return reports.has(thrown) || ruledOut.has(thrown);
      return !!primitive && primitive.value === thrown && seenAt - primitive.at < SAME_PRIMITIVE_MS;
    },
  };
}
