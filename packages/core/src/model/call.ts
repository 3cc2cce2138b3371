import { isObject } from '../base/inspect.js';

/** An outgoing request, as far as its error does not tell of it. */
export interface Call {
  readonly method: string;
  readonly host: string;
  /** It has no query. */
  readonly path: string;
  readonly elapsedMs: number;
}

/** The fields that a host adds to an error's link. */
export interface CallFields {
  /** The request that failed with this very error. */
  readonly call?: Call;
  /** How many other requests failed with the same error, as when they share an `AbortSignal`. */
  readonly otherCalls?: number;
  /** For an abort with no known request: the only `fetch` in its scope still connecting. */
  readonly stillConnecting?: Call;
}

let find: ((error: object) => CallFields | undefined) | undefined;

export function useCalls(finder: typeof find): void {
  find = finder;
}

export function callFieldsOf(value: unknown): CallFields | undefined {
  return find && isObject(value) ? find(value) : undefined;
}
