import { isObject } from '../../base/inspect.js';
import { IS_PAGE } from '../../base/target.js';
import type { ChainNode } from '../../chain/walk.js';
import type { Origin } from '../../model/origin.js';
import { SUPERSEDES, listedBy, unwrap } from '../../model/to-error.js';

/** A primitive has no identity, so it counts as the same failure only for this long. */
const SAME_PRIMITIVE_MS = 100;

const MAX_EARLIER_IDS = 10;

/** How many reports of a logger's copy of an error are remembered, for `Origin.isOriginal`. */
const MAX_COPIES = 20;

/** The report that was made of an error. */
export interface Reported {
  readonly id: string;
  readonly isCrash: boolean;
}

/** Remembers what became of each thrown value, so that one failure gives one report. */
export interface Dedupe {
  /**
   * The report that was made of a value. A primitive has no identity, so it is found only when it was
   * just passed on: from a hook to a global handler, or from that to the app's own listener.
   */
  find(thrown: unknown, origin: Origin): (Reported & { readonly isPassedOn?: true }) | undefined;
  /** Notes the report of a value and of what it wraps. With none, the app's filters dropped the value. */
  add(thrown: unknown, reported?: Reported, origin?: Origin): void;
  /** Whether a value has been noted. For a primitive: whether the last one was, around `seenAt` or since. */
  has(thrown: unknown, seenAt: number): boolean;
  /** The ids of the reports that were made of any of these values. */
  idsOf(nodes: readonly ChainNode[]): string[];
}

export function createDedupe(): Dedupe {
  // Kept beside the errors, since nothing may be written on them. A dropped one has no report.
  const reports = new WeakMap<object, Reported | undefined>();
  let copies: (readonly [isOriginal: (thrown: object) => boolean, Reported])[] = [];
  let primitive:
    | {
        readonly value: unknown;
        readonly at: number;
        origin?: Origin | undefined;
        readonly reported: Reported | undefined;
      }
    | undefined;

  function has(thrown: unknown, seenAt: number): boolean {
    if (isObject(thrown)) return !!reportOf(thrown) || reports.has(thrown);
    return !!primitive && primitive.value === thrown && seenAt - primitive.at < SAME_PRIMITIVE_MS;
  }

  function reportOf(thrown: unknown): Reported | undefined {
    const copy =
      !IS_PAGE && isObject(thrown) && !reports.has(thrown) && copies.find(([is]) => is(thrown));
    if (copy) {
      reports.set(thrown, copy[1]);
      copies = copies.filter((other) => other !== copy);
    }
    return listedBy(thrown, SUPERSEDES)
      .map((error) => reports.get(error as object))
      .find(Boolean);
  }

  return {
    find(thrown, { uncaught }) {
      if (!primitive) return reportOf(thrown);
      const { value, origin, reported } = primitive;
      primitive.origin = undefined;
      const isPassedOn =
        value === thrown &&
        (uncaught ? origin?.rethrown : origin?.uncaught && has(thrown, Date.now()));
      return isPassedOn && reported ? { ...reported, isPassedOn } : reportOf(thrown);
    },
    add(thrown, reported, origin) {
      if (!IS_PAGE && reported && origin?.isOriginal)
        copies = [[origin.isOriginal, reported], ...copies.slice(0, MAX_COPIES - 1)];
      if (!isObject(thrown)) primitive = { value: thrown, at: Date.now(), origin, reported };
      for (const value of unwrap(thrown).filter(isObject)) {
        reports.set(value, reported ?? reports.get(value));
      }
    },
    idsOf(nodes) {
      const ids: string[] = [];
      for (const node of nodes) {
        for (const value of unwrap(node.value)) {
          const id = reports.get(value as object)?.id;
          if (id && ids.length < MAX_EARLIER_IDS && !ids.includes(id)) ids.push(id);
        }
      }
      return ids;
    },
    has,
  };
}
