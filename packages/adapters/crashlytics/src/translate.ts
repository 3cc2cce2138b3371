import type { Link, Report } from '@causeline/core';
import { type JsonObject, byteLength, compact, cut, oneLine } from '@causeline/core/base';
import {
  type Chain,
  chainedStack,
  factsOf,
  idOf,
  nameOf,
  rootOf,
  separator,
} from '@causeline/core/for-adapters';
import { topFrameOf } from './top-frame.js';

/**
 * What a report may take as JSON. Each part of it then fits a value of Cloud Logging (64 KiB) or
 * the native log (64 kB), and the whole fits an entry (256 KiB).
 */
export const MAX_REPORT_BYTES = 56 * 1024;

const MAX_STACK_BYTES = 64 * 1024;

/** A link, apart from its frames. */
export type Outline = Omit<Link, 'frames'>;

/** A report in Crashlytics' terms: one error with one stack, and the rest beside it. */
export interface Crash {
  /** The root cause, which heads the stack and so names the issue. */
  readonly root: Outline;
  /** Every link's title and frames, in V8's grammar, the root cause first. */
  readonly stack: string;
  /** Every link's place in the chain and its fields, the thrown error first. */
  readonly links: readonly Outline[];
  /** The short values that every report has. */
  readonly summary: Pick<Report, 'id' | 'level' | 'handled' | 'mechanism' | 'occurrences'>;
  /** What else there is to say. It varies from report to report, and may be long. */
  readonly details: JsonObject;
  readonly tags: Report['tags'];
  /** Every report has each of these, and an empty text for what it lacks. */
  readonly scope: Readonly<Record<'scope' | 'path' | 'user', string>>;
}

/** The one translation that the web, React Native and Capacitor adapters share. */
export function translate(report: Report): Crash {
  const { id, level, handled, mechanism, occurrences, links, fingerprint, data, tags } = report;
  const { user, request } = report.scope ?? {};
  const { occurrences: _inSummary, ...facts } = factsOf(report);
  return {
    root: outlineOf(rootOf(links)),
    stack: stackOf(links, topFrameOf(report)),
    links: links.map(outlineOf),
    summary: { id, level, handled, mechanism, occurrences },
    details: compact<JsonObject>({
      // The SDKs stamp a report when they are given it, which for a stored one is days late.
      capturedAt: new Date(report.timestamp).toISOString(),
      fingerprint: fingerprint && [...fingerprint],
      ...facts,
      userFields: Object.keys(user ?? {}).length > 1 ? user : undefined,
      data,
    }),
    tags,
    scope: {
      scope: nameOf(report.scope) ?? '',
      path: [request?.method, request?.path].filter(Boolean).join(' '),
      user: `${idOf(user) ?? ''}`,
    },
  };
}

/** The same values under names that cannot clash with the app's or the SDK's. */
export function prefixed<Value>(
  values: Readonly<Record<string, Value>>,
  prefix = 'causeline.',
): Record<string, Value> {
  return Object.fromEntries(Object.entries(values).map(([name, value]) => [prefix + name, value]));
}

function outlineOf({ frames: _inStack, ...outline }: Link): Outline {
  return outline;
}

/** A stack spells out control characters, so it can outgrow the report. Then its texts give way. */
function stackOf(links: Chain, topFrame: string | undefined): string {
  const top = topFrame === undefined ? [] : [separator(oneLine(topFrame))];
  const write = (chain: Chain): string => {
    const [title, ...frames] = chainedStack(chain).split('\n');
    return [title, ...top, ...frames].join('\n');
  };
  let stack = write(links);
  for (let size = 4096; size >= 32 && byteLength(stack) > MAX_STACK_BYTES; size /= 2) {
    const shorter = links.map((link) => ({ ...link, message: cut(link.message, size) }));
    stack = write(shorter as [Link, ...Link[]]);
  }
  // No character takes more than three bytes for each of its code units.
  return byteLength(stack) > MAX_STACK_BYTES ? cut(stack, Math.floor(MAX_STACK_BYTES / 3)) : stack;
}
