import type { ExitRequest, Outcome } from '../../model/adapter.js';
import { isCrash } from '../../model/report.js';
import type { OtherRequest } from '../../model/sdk-first.js';
import { type PendingReport, isNew } from '../../pipeline/deliver/pending-report.js';
import { delayAfter } from '../../pipeline/deliver/retry.js';
import type { Route } from '../../pipeline/deliver/route.js';
import type { Posted, Poster } from './poster.js';
import { outcomeOfPosted, requestsFor } from './requests.js';

/** Posts one adapter's reports as the process ends. It takes them over from the adapter's queue. */
export interface Sender {
  /** Builds a report's requests. False if the adapter declines, and the report stays in its queue. */
  add(entry: PendingReport): boolean;
  /** Posts a request that is no report's, and is neither stored nor retried. */
  postOnce(request: OtherRequest): void;
  /** Starts what is due. Gives the time by which to call again, or undefined once it has done all it can. */
  step(deadline: number): number | undefined;
  /** Whether the vendor has answered every request so far, and none of them has to be retried. */
  isClear(): boolean;
  /** After a failure that `send` might not have, requeues every report left and returns true. */
  fallBack(): boolean;
  /** Gives up on the reports that are left, and returns them. */
  abandon(): PendingReport[];
}

interface Job {
  readonly entry: PendingReport;
  /** The report's requests that the vendor has neither accepted nor refused. */
  requests: readonly ExitRequest[];
  isRefused?: boolean;
  /** When to post `requests`. Infinity while they are in flight, or if they get no retry. */
  dueAt: number;
}

export function createSender(route: Route, poster: Poster, now: () => number): Sender {
  const { queue, backOff, outbox, diagnostics } = route;
  const jobs = new Set<Job>();
  /** Each job in flight, with the function that gives its outcome to the back-off. */
  const inFlight = new Map<Job, ReturnType<typeof backOff.begin>>();
  const failedOthers: OtherRequest[] = [];
  let others = 0;
  let pausedUntil = 0;
  let mayWorkInProcess = false;

  /** Only a crash is worth keeping a process for a retry: the outbox may go with its container. */
  const isOwnCrash = ({ entry }: Job): boolean => isCrash(entry.report) && entry.serial > 0;

  function hasRoomFor(job: Job): boolean {
    if (isOwnCrash(job) || inFlight.size < backOff.maxInFlight()) return true;
    return inFlight.size === 0 && isNew(job.entry) && backOff.admitsNew();
  }

  function conclude(job: Job, outcome: Outcome): void {
    const { entry } = job;
    diagnostics.attempted(entry, outcome);
    if (outcome === 'delivered' || outcome === 'refused') {
      jobs.delete(job);
      return outbox?.remove(entry.report);
    }
    // Stored again, since the adapter's context may now say that one of the requests arrived.
    outbox?.put(entry);
    if (outcome !== 'retry') pausedUntil = now() + outcome.retryAfterMs;
    if (isOwnCrash(job) && job.requests.length > 0 && !mayWorkInProcess)
      job.dueAt = now() + delayAfter(++entry.failures);
  }

  function post(job: Job): void {
    const { entry, requests } = job;
    const tellBackOff = backOff.begin(isNew(entry));
    let open = requests.length;
    let failure: Outcome | undefined;
    job.dueAt = Infinity;
    inFlight.set(job, tellBackOff);
    for (const request of requests) {
      poster.post(request, (posted) => {
        if (!inFlight.has(job)) return;
        const outcome = outcomeOfPosted(route, entry, request, posted);
        if (outcome === 'refused') job.isRefused = true;
        else if (outcome !== 'delivered') failure = typeof failure === 'object' ? failure : outcome;
        if (typeof outcome === 'string' && outcome !== 'retry')
          job.requests = job.requests.filter((other) => other !== request);
        else mayWorkInProcess ||= mayWorkInApp(posted);
        if (--open > 0) return;
        const last = failure ?? (job.isRefused ? 'refused' : 'delivered');
        inFlight.delete(job);
        // A crash's retries come too quickly to say that the vendor will stay down.
        if (entry.failures === 0 || !isRetryAtOnce(last)) tellBackOff(last);
        conclude(job, last);
      });
    }
  }

  function abandon(): PendingReport[] {
    const left = [...jobs].map(({ entry }) => entry);
    for (const tellBackOff of inFlight.values()) tellBackOff('retry', true);
    inFlight.clear();
    jobs.clear();
    return left;
  }

  return {
    add(entry) {
      const answer = requestsFor(route, entry);
      if (answer === undefined) return false;
      queue.take(entry);
      const requests = Array.isArray(answer) ? (answer as ExitRequest[]) : [];
      const job: Job = { entry, requests, dueAt: requests.length > 0 ? 0 : Infinity };
      jobs.add(job);
      if (requests.length === 0) conclude(job, answer as Outcome);
      // If a kill comes now, the next start sends the event that was built, and runs no hook twice.
      else if (entry.serial > 0) outbox?.put(entry);
      return true;
    },
    postOnce(request) {
      others++;
      poster.post(request, (posted) => {
        others--;
        if (mayWorkInApp(posted)) failedOthers.push(request);
      });
    },
    step(deadline) {
      let next = Infinity;
      for (const job of jobs) {
        const dueAt = Math.max(job.dueAt, pausedUntil);
        if (dueAt > now()) next = Math.min(next, dueAt);
        else if (hasRoomFor(job)) post(job);
      }
      return inFlight.size + others > 0 || next < deadline ? Math.min(next, deadline) : undefined;
    },
    isClear: () => jobs.size + others === 0,
    fallBack() {
      if (!mayWorkInProcess) return false;
      for (const { sendInProcess } of failedOthers.splice(0)) route.guarded(sendInProcess);
      for (const { report, context, serial } of abandon()) queue.add(report, context, serial);
      return true;
    },
    abandon,
  };
}

function isRetryAtOnce(outcome: Outcome): boolean {
  return typeof outcome === 'object' ? !outcome.retryAfterMs : outcome === 'retry';
}

/** Whether `send` might succeed instead. A 401 or 403 may come from headers read ahead of time. */
function mayWorkInApp(posted: Posted): boolean {
  return posted.response ? [401, 403].includes(posted.response.status) : posted.mayWorkInProcess;
}
