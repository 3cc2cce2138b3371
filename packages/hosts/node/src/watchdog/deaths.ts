// A death belongs to an earlier process, so it is queued like a report that was found in the outbox.
// It then has that run's release, and not the user, the trace or the session of this one.

import type { Adapter, Json, Report } from '@causeline/core';
import { compact } from '@causeline/core/base';
import {
  type CoreOptions,
  type OpenScope,
  type Reporter,
  createReporter,
  sdkOf,
} from '@causeline/core/for-hosts';
import { readCgroup } from './cgroup.js';
import { deathOf, reportOf } from './findings.js';
import type { Host } from './host.js';
import type { Run, Sample, StoredRun } from './run.js';

export const MECHANISM = 'watchdog';

/** A report of nothing, for which an adapter is asked what it would save. */
const BLANK = { level: 'info', handled: true, mechanism: MECHANISM } as Report;

type Route = Reporter['routes'][number];

/** What the built-in adapters would keep beside a report of this run. */
export function savedBy({ routes }: Reporter): Run['saved'] {
  const builtIn = routes.filter(({ adapter, sdk }) => sdk ?? sdkOf(adapter));
  return Object.fromEntries(builtIn.map((route) => [route.adapter.name, savedNow(route)]));
}

function savedNow({ adapter, guarded }: Route): Json | undefined {
  return guarded(() => adapter.save?.(adapter.context?.(BLANK, undefined) ?? {}));
}

/**
 * OpenTelemetry's adapter keeps a restored report until there is a provider, and the preload has that adapter
 * in apps that never get one. So where a new context says the same as the dead run's, the report gets that.
 */
function contextOf(route: Route, report: Report, saved: Json | undefined): unknown {
  const { adapter, guarded } = route;
  if (saved === undefined) return undefined;
  const isSame = adapter.context && JSON.stringify(savedNow(route)) === JSON.stringify(saved);
  return guarded(() => (isSame ? adapter.context?.(report, undefined) : adapter.restore?.(saved)));
}

export function reportDeath(run: StoredRun, { reporter, exitFlush, options }: Host): void {
  const report = build(run, options);
  if (!report) return;
  // If this process is about to exit, `send` could not finish, so the posting thread gets the report.
  exitFlush.leavingForExit(() => {
    for (const route of reporter.routes) {
      const context = contextOf(route, report, run.saved[route.adapter.name]);
      route.outbox?.put({ report, context });
      route.queue.add(report, context, 0);
    }
  });
}

/** Passes a death through the app's filters and masking, in a reporter that keeps the result. */
function build(run: StoredRun, options: CoreOptions): Report | undefined {
  const finding = deathOf(run, run.cgroup && readCgroup(run.cgroup.folder));
  if (!finding) return undefined;
  let built: Report | undefined;
  const keeper: Adapter = { name: MECHANISM, context: (report) => (built = report), send() {} };
  const { reporter } = createReporter(
    { ...options, adapters: [keeper], tags: run.tags, debug: false },
    { install: () => () => {} },
    undefined,
    () => {},
  );
  const timestamp = finding.run.seenAt;
  const scope = scopeOf(finding.sample);
  reporter.report(...reportOf(finding), {
    mechanism: MECHANISM,
    id: run.id,
    timestamp,
    scope,
  });
  return built;
}

/** A scope with no parent, so nothing of the present is added to it. */
export function scopeOf({ scope = {}, tags }: Partial<Sample> = {}): OpenScope {
  const { name, user, request } = scope;
  const route = (): string | undefined => request?.route;
  return compact<OpenScope>({
    name,
    user,
    tags,
    request: request && { method: request.method, url: request.path, route },
  });
}
