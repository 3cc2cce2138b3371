import type { Outcome } from '@causeline/core';
import { get, getText } from '@causeline/core/base';
import { outcomeOfStatus } from '@causeline/core/for-adapters';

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

const CHECK_CREDENTIALS = "Check the exporter's headers, or OTEL_EXPORTER_OTLP_HEADERS";

const ADVICE: Readonly<Record<number, string>> = {
  401: CHECK_CREDENTIALS,
  403: CHECK_CREDENTIALS,
  404: "Check the exporter's address, and that the collector takes this signal",
  413: "Lower the processor's maxExportBatchSize",
};

/** What an exporter or a flush said, with its error if it failed. */
export interface Answer {
  readonly outcome: Outcome;
  readonly error?: unknown;
}

export function answerOfExport(result: unknown): Answer {
  if (get(result, 'code') === EXPORT_SUCCESS) return { outcome: 'delivered' };
  return answerOfError(get(result, 'error'));
}

export function answerOfError(error: unknown): Answer {
  const status = statusOf(error);
  return { outcome: status ? outcomeOfStatus(status) : 'retry', error };
}

export function worstOf(answers: readonly Answer[]): Answer {
  const first = (wanted: Outcome): Answer | undefined =>
    answers.find(({ outcome }) => outcome === wanted);
  return first('retry') ?? first('refused') ?? { outcome: 'delivered' };
}

/** The collector's own words for a refusal, and what to check. */
export function reasonOf(error: unknown): Error {
  const [name, words] = isGrpc(error)
    ? ['gRPC status', getText(error, 'message')]
    : ['HTTP status', `${statusOf(error)} ${getText(error, 'message') ?? ''}`.trim()];
  const advice = ADVICE[statusOf(error) ?? 0] ?? "Check the collector's log";
  return Object.assign(new Error(`${words}. ${advice}`, { cause: error }), { name });
}

/** An HTTP exporter's error has the status as its `code`, and a gRPC one its own status. */
function statusOf(error: unknown): number | undefined {
  const code = get(error, 'code');
  if (typeof code !== 'number') return undefined;
  if (!isGrpc(error)) return code >= 400 ? code : undefined;
  // This status is also a quota's, which passes.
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
