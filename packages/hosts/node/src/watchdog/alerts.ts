// The reports of a process that is still alive.

import type { ExitFlush, Reporter } from '@causeline/core/for-hosts';
import { withoutSleeping } from '../post/poster.js';
import { MECHANISM, scopeOf } from './deaths.js';
import { type Finding, reportOf } from './findings.js';

export interface Alerts {
  /** Reports a finding and stores it, as the process may not have long. */
  readonly send: (finding: Finding) => void;
  /** The same from inside an interrupt. The event loop will not turn, so it is posted as at an exit. */
  readonly post: (finding: Finding) => void;
}

export function createAlerts(reporter: Reporter, exitFlush: ExitFlush): Alerts {
  const { lifecycle, routes } = reporter;

  function send(finding: Finding): void {
    const origin = { mechanism: MECHANISM, scope: scopeOf(finding.sample) };
    const id = reporter.report(...reportOf(finding), origin);
    for (const { queue } of routes) queue.store(id);
  }

  function post(finding: Finding): void {
    const sentBefore = reporter.sentSoFar();
    exitFlush.leavingForExit(() => send(finding));
    const isCountedOrIgnored = reporter.sentSoFar() === sentBefore;
    if (isCountedOrIgnored || !routes.some(({ adapter }) => exitFlush.serves(adapter))) return;
    withoutSleeping(() => lifecycle.ending());
    lifecycle.back();
  }

  return { send, post };
}
