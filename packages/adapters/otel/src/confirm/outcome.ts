import type { Outcome, Problem } from '@causeline/core';
import { IS_PAGE, get, getText } from '@causeline/core/base';
import { outcomeOfStatus } from '@causeline/core/for-adapters';
import { problemOfError, problemOfGrpc } from './problem.js';

const EXPORT_SUCCESS = 0;

/**
 * The gRPC statuses that a retry cannot change, as the HTTP statuses of the same meaning. UNKNOWN
 * and INTERNAL are retried, as a 500 is.
 */
const REFUSALS: Readonly<Record<number, number>> = {
  3: 400, // INVALID_ARGUMENT
  5: 404, // NOT_FOUND
  6: 409, // ALREADY_EXISTS
  7: 403, // PERMISSION_DENIED
  9: 400, // FAILED_PRECONDITION
  12: 404, // UNIMPLEMENTED
  16: 401, // UNAUTHENTICATED
};

const RESOURCE_EXHAUSTED = 8;

/** What an exporter or a flush said, and why if the report has not arrived. */
export interface Answer {
  readonly outcome: Outcome;
  readonly problem?: Problem | undefined;
}

/** `lastStatus` is that of the collector's last answer, which an exporter's error may leave out. */
export function answerOfExport(result: unknown, lastStatus: number | undefined): Answer {
  if (get(result, 'code') === EXPORT_SUCCESS) return { outcome: 'delivered' };
  return answerOfError(get(result, 'error'), lastStatus);
}

export function answerOfError(error: unknown, lastStatus: number | undefined): Answer {
  const status = statusOf(error);
  const problem =
    !IS_PAGE && isGrpc(error) ? problemOfGrpc(error, status) : problemOfError(error, lastStatus);
  return { outcome: status ? outcomeOfStatus(status) : 'retry', problem };
}

export function worstOf(answers: readonly Answer[]): Answer {
  const first = (wanted: Outcome): Answer | undefined =>
    answers.find(({ outcome }) => outcome === wanted);
  const doubtful = answers.find(({ problem }) => problem);
  return first('retry') ?? first('refused') ?? doubtful ?? { outcome: 'delivered' };
}

/** An HTTP exporter's error has the status as its `code`, and a gRPC one its own status. */
function statusOf(error: unknown): number | undefined {
  const code = get(error, 'code');
  if (typeof code !== 'number') return undefined;
  if (IS_PAGE || !isGrpc(error)) return code >= 400 ? code : undefined;
  // RESOURCE_EXHAUSTED may also mean a quota, which is worth a retry.
  const isTooLarge = code === RESOURCE_EXHAUSTED && /larger than max/.test(detailsOf(error) ?? '');
  return isTooLarge ? 413 : REFUSALS[code];
}

/** A DOMException has a small number as its `code` too. */
function isGrpc(error: unknown): boolean {
  return detailsOf(error) !== undefined;
}

function detailsOf(error: unknown): string | undefined {
  return getText(error, 'details');
}
