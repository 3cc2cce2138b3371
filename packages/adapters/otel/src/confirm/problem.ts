// Why a report has not arrived. Core warns once for each wording, so one cause always gets the same words.

import type { Problem } from '@causeline/core';
import { IS_PAGE, get, getText } from '@causeline/core/base';
import { NO_ANSWER, networkProblemOf } from '@causeline/core/for-adapters';

export const NO_PROVIDER: Problem = {
  reason: 'no OpenTelemetry provider is registered',
  advice: 'Start the SDK, or pass one: otel({ tracerProvider })',
};

export const SAMPLED_OUT: Problem = {
  reason: 'the OpenTelemetry sampler keeps no trace, so an error was dropped',
  advice: 'Register a logger provider, and such errors go out as log records',
};

export const FILTERED: Problem = {
  reason: 'the SDK gave it to no exporter',
  advice: "Check the processors' filters, and the logger's minimum severity",
};

export const UNCONFIRMED: Problem = {
  reason: 'no processor shows its exporter',
  advice: "Look for it at the collector, or use the SDK's own batch or simple processor",
};

export const NOT_TAKEN: Problem = {
  reason: 'the SDK has shut down, or its queue is full',
  advice: "Shut it down last, and check the processor's maxQueueSize",
};

const CHECK_LOG = "Check the collector's log";
const CHECK_CREDENTIALS = "Check the exporter's headers, or OTEL_EXPORTER_OTLP_HEADERS";

const ADVICE: Readonly<Record<number, string>> = {
  400: CHECK_LOG,
  401: CHECK_CREDENTIALS,
  403: CHECK_CREDENTIALS,
  404: "Check the exporter's address, and that the collector takes this signal",
  413: "Lower the processor's maxExportBatchSize",
};

/** For any other status, core has the advice. */
export function problemOfStatus(status: number): Problem {
  return { status, advice: ADVICE[status] };
}

/** Reads the error of an HTTP exporter, or of a processor. */
export function problemOfError(error: unknown, lastStatus: number | undefined): Problem {
  const code = get(error, 'code');
  const message = getText(error, 'message') ?? 'the exporter failed';
  if (typeof code === 'number' && code >= 300) return problemOfStatus(code);
  if (lastStatus && message.includes('retryable status')) return problemOfStatus(lastStatus);
  if (/time(d )?out/i.test(message) && typeof code !== 'string') return NO_ANSWER;
  return (
    (IS_PAGE ? undefined : networkProblemOf(error)) ?? {
      reason: message,
      advice: 'Check the exporter and the collector',
    }
  );
}

/** `refusal` is the HTTP status of the same meaning, if a retry cannot help. */
export function problemOfGrpc(error: unknown, refusal: number | undefined): Problem {
  // The message reads "16 UNAUTHENTICATED: no token". Other details hold sizes, addresses and times.
  const message = getText(error, 'message') ?? '';
  const words = refusal && refusal !== 413 ? message : message.split(':')[0];
  const advice = refusal
    ? (ADVICE[refusal] ?? CHECK_LOG)
    : "Check the address, and the collector's health";
  return { reason: `gRPC status ${words}`, advice };
}
