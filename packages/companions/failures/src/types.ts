import type { CaptureOptions } from '@causeline/core';

export type Data = Readonly<Record<string, unknown>>;

/** An `exception` is a fault that engineers must hear of. A `logical` failure is a rule at work. */
export type Kind = 'exception' | 'logical';

/** What to show an end user. */
export interface Descriptor {
  readonly title: string;
  readonly description: string;
}

/** Any thrown value, as something to log and something to show. */
export interface Failure {
  readonly kind: Kind;
  /** A short name for this sort of failure, for a log. */
  readonly summary: string;
  /** What happened, for a log. It is not redacted, and not for end users. */
  readonly message: string;
  readonly data: Data;
  /** What was thrown, with all its causes. */
  readonly error: unknown;
  /** The value in the chain that a registration knew, or undefined for a generic failure. */
  readonly known: unknown;
  /** The text for an end user. It comes from a descriptor alone, never from the error. */
  readonly describe: (locale?: string) => Descriptor;
}

/** An error of a family. Testing its `code` narrows its `data`. */
export interface CodedError<Code = string, Fields = unknown> extends Error {
  readonly code: Code;
  readonly data: Fields;
}

export interface AnyFamily {
  readonly is: (value: unknown) => value is CodedError;
}

/** What the registry knows of one sort of error. */
export interface Registration<E = unknown> {
  /** `exception` by default. */
  readonly kind?: Kind | undefined;
  /** By default it is the error's name. */
  readonly summary?: string | ((error: E) => string) | undefined;
  /** By default it is the error's message. */
  readonly message?: string | ((error: E) => string) | undefined;
  /** Goes into the failure, and into its report. */
  readonly data?: object | ((error: E) => object) | undefined;
  /** The text for end users. Without it they get the generic one. */
  readonly descriptor?: Descriptor | ((error: E, locale: string) => Descriptor) | undefined;
  /** Whether `handle` reports it. By default it reports exceptions only. */
  readonly report?: boolean | undefined;
}

export interface FailuresOptions {
  /** The locale for a `describe()` that names none, `en` by default. */
  readonly locale?: string | (() => string) | undefined;
  /** The text for a failure that has no descriptor. It is not given the error, so it cannot leak it. */
  readonly generic?: Descriptor | ((locale: string) => Descriptor) | undefined;
}

/** How a failure came to the listeners. */
export interface Occasion {
  /** Nothing in the app caught it. */
  readonly uncaught: boolean;
  /** The id of its report, unless it is of a kind that is not reported. */
  readonly reportId: string | undefined;
}

/** What to add to the report. */
export type HandleOptions = Omit<CaptureOptions, 'handled' | 'data'> & {
  readonly data?: object | undefined;
};

export type Listener = (failure: Failure, occasion: Occasion) => unknown;

/**
 * A registry of known errors. Its functions need no `this`, so they may be passed around.
 *
 * Which registration wins:
 * 1. For one error, a predicate beats a class, a subclass beats its base, and the newer of two
 * equals wins.
 * 2. In a chain, the outermost registered error wins, unless a cause of the same class has a more
 * specific registration. Any registered cause beats `Error` itself.
 * 3. An unregistered aggregate follows its first member that would be reported.
 * 4. A result whose fallback also failed follows the later failure, unless that wraps the earlier
 * one.
 */
export interface Failures {
  /** Teaches it a class, a test or a family of errors. Returns a function to take that back. */
  readonly register: {
    <E>(guard: (value: unknown) => value is E, registration: Registration<E>): () => void;
    (test: (value: unknown) => boolean, registration: Registration): () => void;
    <E>(type: abstract new (...args: never[]) => E, registration: Registration<E>): () => void;
    (family: AnyFamily): () => void;
  };
  /** The failure for any value, by the most specific registration that knows it or one of its causes. */
  readonly from: (value: unknown) => Failure;
  /** Reports a value unless it is a logical failure, and tells the listeners. It never throws. */
  readonly handle: (value: unknown, options?: HandleOptions) => Failure;
  /** Hears of each failure that is handled. Returns a function to stop. */
  readonly onFailure: (listener: Listener) => () => void;
  /** Also tells the listeners of uncaught errors, which `init` has reported. Returns a function to stop. */
  readonly routeUncaught: () => () => void;
}
