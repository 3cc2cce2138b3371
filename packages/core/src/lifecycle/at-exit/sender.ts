import type { ExitRequest, Outcome } from '../../model/adapter.js';
import { isCrash } from '../../model/report.js';
import type { PendingReport } from '../../pipeline/deliver/pending-report.js';
import { MAX_IN_FLIGHT } from '../../pipeline/deliver/queue.js';
import { backOff } from '../../pipeline/deliver/retry.js';
import type { Route } from '../../pipeline/deliver/route.js';
import type { Poster } from './poster.js';
import { outcomeOfPosted, requestsFor } from './requests.js';

/** Posts one adapter's reports as the process ends. It takes them over from the adapter's queue. */
export interface Sender {
  /** Builds a report's requests. False if the adapter declines, and the report stays in its queue. */
  add(entry: PendingReport): boolean;
  /** Posts a request that is no report's, and is neither stored nor retried. */
  postOnce(request: ExitRequest): void;
  /** Starts what is due. Gives the time by which to call again, or undefined once it has done all it can. */
  step(deadline: number): number | undefined;
  /** Whether the vendor has answered every request so far, and none of them has to be retried. */
  isClear(): boolean;
  /** Gives up on the reports that are left, and returns them. */
  abandon(): PendingReport[];
}

interface Job {
  readonly entry: PendingReport;
  /** Those that the vendor has yet to take. */
  requests: readonly ExitRequest[];
  isRefused?: boolean;
  /** When to post them. It is never, while they are in flight and once the job has been given up. */
  dueAt: number;
}

export function createSender(route: Route, poster: Poster, now: () => number): Sender {
  const { queue, outbox, journal } = route;
  const jobs = new Set<Job>();
  let inFlight = 0;
  let others = 0;
  let pausedUntil = 0;

  function conclude(job: Job, outcome: Outcome): void {
    const { entry } = job;
    journal.attempted(entry, outcome);
    if (outcome === 'delivered' || outcome === 'refused') {
      jobs.delete(job);
      return outbox?.remove(entry.report);
    }
    // The adapter may have noted that a part has arrived.
    outbox?.put(entry);
    if (outcome !== 'retry') pausedUntil = now() + outcome.retryAfterMs;
    // Only a crash is worth keeping a process for a retry: the outbox may go with its container.
    if (isCrash(entry.report) && entry.serial > 0 && job.requests.length > 0)
      job.dueAt = now() + backOff(++entry.failures);
  }

  function post(job: Job): void {
    const { entry, requests } = job;
    let open = requests.length;
    let failure: Outcome | undefined;
    job.dueAt = Infinity;
    inFlight++;
    for (const request of requests) {
      poster.post(request, (posted) => {
        const outcome = outcomeOfPosted(route, entry, request, posted);
        if (outcome === 'refused') job.isRefused = true;
        else if (outcome !== 'delivered') failure = typeof failure === 'object' ? failure : outcome;
        if (typeof outcome === 'string' && outcome !== 'retry')
          job.requests = job.requests.filter((other) => other !== request);
        if (--open > 0) return;
        inFlight--;
        conclude(job, failure ?? (job.isRefused ? 'refused' : 'delivered'));
      });
    }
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
      poster.post(request, () => others--);
    },
    step(deadline) {
      let next = Infinity;
      for (const job of jobs) {
        const dueAt = Math.max(job.dueAt, pausedUntil);
        if (dueAt > now()) next = Math.min(next, dueAt);
        else if (inFlight < MAX_IN_FLIGHT) post(job);
      }
      return inFlight + others > 0 || next < deadline ? Math.min(next, deadline) : undefined;
    },
    isClear: () => jobs.size + others === 0,
    abandon() {
      const left = [...jobs].map(({ entry }) => entry);
      jobs.clear();
      return left;
    },
  };
}
