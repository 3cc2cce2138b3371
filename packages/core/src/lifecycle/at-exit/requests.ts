import { getText, isArray, isObject, isThenable } from '../../base/inspect.js';
import { compact } from '../../base/json.js';
import type { ExitRequest, Explain, Outcome, Problem } from '../../model/adapter.js';
import { outcomeOf } from '../../pipeline/deliver/attempt.js';
import type { PendingReport } from '../../pipeline/deliver/pending-report.js';
import { outcomeOfAnswer } from '../../pipeline/deliver/retry.js';
import type { Route } from '../../pipeline/deliver/route.js';
import type { Posted } from './poster.js';

/** Asks an adapter for a report's requests. It may give an outcome instead, or undefined to decline. */
export function requestsFor(
  { adapter, guarded }: Route,
  entry: PendingReport,
): readonly ExitRequest[] | Outcome | undefined {
  return guarded(() => {
    let problem: Problem | undefined;
    const answer: unknown = adapter.requestAtExit?.(
      entry.report,
      entry.context,
      (given) => void (problem = compact<Problem>(given)),
    );
    if (answer === undefined) return undefined;
    if (isThenable(answer)) answer.then(undefined, () => {});
    const result = isOutcome(answer) ? answer : [answer].flat().map(checked);
    entry.problem = problem;
    return isArray(result) && result.length === 0 ? 'delivered' : result;
  });
}

/** What the answer to one request means for its report. The reason is noted on the entry. */
export function outcomeOfPosted(
  { guarded }: Route,
  entry: PendingReport,
  request: ExitRequest,
  { response, problem }: Posted,
): Outcome {
  if (!response) {
    entry.problem = problem;
    return 'retry';
  }
  const { status, headers } = response;
  let told: Problem | undefined;
  const explain: Explain = (given) => void (told = compact<Problem>(given));
  const given = guarded(() => request.outcome?.(response, explain));
  // A redirect is not followed here, and `send` may follow it.
  const isRedirect = status >= 300 && status < 400;
  const outcome = outcomeOf(
    given ?? (isRedirect ? 'retry' : outcomeOfAnswer(status, headers['retry-after'])),
  );
  if (outcome !== 'delivered') entry.problem = { status, ...told };
  return outcome;
}

function isOutcome(answer: unknown): answer is Outcome {
  return answer === 'delivered' || outcomeOf(answer) !== 'delivered';
}

function checked(request: unknown): ExitRequest {
  const { body } = (isObject(request) ? request : {}) as Partial<ExitRequest>;
  const hasBody = typeof body === 'string' || ArrayBuffer.isView(body);
  if (hasBody && /^https?:\/\//i.test(getText(request, 'url') ?? '')) return request as ExitRequest;
  throw new TypeError(
    'requestAtExit must return { url, body } at once, with an http or https address as text, and a body of text or bytes',
  );
}
