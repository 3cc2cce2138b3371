import { type JsonObject, compact } from '../base/json.js';
import type { Frame } from './frame.js';
import type { Chain } from './link.js';
import type { Scope, Tags } from './scope.js';

export type { Tags };

/** How bad a failure is. `fatal` means that it ends the process, the thread or the app. */
export type Level = 'fatal' | 'error' | 'warning' | 'info' | 'debug';

export const LEVELS: readonly Level[] = ['fatal', 'error', 'warning', 'info', 'debug'];

/** One failure as plain JSON data, redacted and within its limits. It is all that an adapter sends. */
export interface Report {
  /** 32 hexadecimal digits, the same at every vendor and on every retry. */
  readonly id: string;
  /** When it was captured, in milliseconds since 1970. */
  readonly timestamp: number;
  readonly level: Level;
  /** Whether the app caught the error and reported it by choice. */
  readonly handled: boolean;
  /** What caught it: `capture`, `uncaughtException`, `unhandledRejection`, or a framework's name. */
  readonly mechanism: string;
  /** The thrown value and its causes. */
  readonly links: Chain;
  /** How many failures this report stands for. */
  readonly occurrences: number;
  /** The commonest titles among those, if a flood has made the limit count unlike failures together. */
  readonly folded?: readonly Folded[];
  /** Their commonest routes, if they failed in requests. */
  readonly routes?: readonly Folded[];
  /** How many users they belong to, as far as that is known. It stops at 1,000. */
  readonly users?: number;
  /** A digest that repeats of this failure share. */
  readonly group: string;
  /** The app's own grouping, from `fingerprint` or `groupBy`. */
  readonly fingerprint?: readonly string[];
  readonly tags: Readonly<Record<string, string>>;
  /** The request or job that it happened in, and the user. */
  readonly scope?: Scope;
  /** The data given to `capture`. */
  readonly data?: JsonObject;
  /** Where `capture` was called, if the thrown value has no frames of its own. */
  readonly callSite?: readonly Frame[];
  /** The reports that were already made of this one's causes. */
  readonly earlierIds?: readonly string[];
  /** How much known noise was dropped since the last report, by kind. */
  readonly dropped?: Readonly<Record<string, number>>;
}

/** A title or a route, and how many of a report's failures have it. */
export interface Folded {
  readonly title: string;
  readonly occurrences: number;
}

/** What a report says of the failures that it counts. */
export type Count = Pick<Report, 'occurrences' | 'folded' | 'routes' | 'users'>;

/**
 * How many reports one failure may send.
 *
 * Failures with the same types and frames share 30 reports a window, or six times a larger `max`. A
 * count lists up to 50 titles and 20 routes, and counts up to 1,000 users.
 */
export interface RateLimitOptions {
  /** The reports that one failure may send in each window, 5 by default. */
  readonly max?: number | undefined;
  /** The length of a window in milliseconds, 60,000 by default. */
  readonly windowMs?: number | undefined;
}

/** What the app may say about an error that it captures. */
export interface CaptureOptions {
  /** `error` by default. */
  readonly level?: Level | undefined;
  /** True by default. */
  readonly handled?: boolean | undefined;
  /** Short values to search by. They are added to the tags given to `init`. */
  readonly tags?: Tags | undefined;
  /** Anything else that would help. */
  readonly data?: object | undefined;
  /** Reports with the same fingerprint are one group, whatever their stacks. */
  readonly fingerprint?: string | readonly string[] | undefined;
}

/** Whether a report tells of the end of the process. Those are never held back, and dropped last. */
export function isCrash({ level, handled }: Pick<Report, 'level' | 'handled'>): boolean {
  return level === 'fatal' && !handled;
}

const MAX_CALL_SITE_LINES = 10;

/** What a report says beyond its chain, tags and data, for a vendor that has no field for it. */
export function factsOf({
  occurrences,
  folded,
  routes,
  users,
  callSite,
  earlierIds,
  dropped,
}: Report): JsonObject {
  return compact<JsonObject>({
    occurrences,
    folded: folded?.map(lineOf),
    routes: routes?.map(lineOf),
    users,
    callSite: callSite
      ?.slice(0, MAX_CALL_SITE_LINES)
      .map(({ text }) => text)
      .join('\n'),
    earlierIds: earlierIds?.join(' '),
    dropped,
  });
}

export function lineOf({ occurrences, title }: Folded): string {
  return `${occurrences} × ${title}`;
}
