import type { Outcome } from '@causeline/core';
import { get } from '@causeline/core/base';
import { outcomeOfStatus } from '@causeline/core/for-adapters';

const EXPORT_SUCCESS = 0;

export function outcomeOfExport(result: unknown): Outcome {
  if (get(result, 'code') === EXPORT_SUCCESS) return 'delivered';
  return outcomeOfError(get(result, 'error'));
}

/** An HTTP exporter's error has the status as its `code`. A gRPC code is a small number, and no status. */
export function outcomeOfError(error: unknown): Outcome {
  const code = get(error, 'code');
  return typeof code === 'number' && code >= 400 ? outcomeOfStatus(code) : 'retry';
}

export function worstOf(outcomes: readonly Outcome[]): Outcome {
  if (outcomes.includes('retry')) return 'retry';
  return outcomes.includes('refused') ? 'refused' : 'delivered';
}
