import { getText, isObject, safely } from '../base/inspect.js';
import { nestCauses } from './nest-causes.js';
import { dropOwnFrames } from './own-frames.js';

/** An error that knows what caused it, and where. */
export interface Traceable {
  readonly causeError: unknown;
  readonly causeStackTrace: string | undefined;
}

/** What a `TraceableError` or `TraceableException` may carry. */
export interface TraceableOptions {
  /** What went wrong underneath. Any value will do. */
  readonly cause?: unknown;
  /** Frames for a cause that has none of its own, such as a string. */
  readonly causeStackTrace?: string | undefined;
  /** The error's name. By default it is the name of its class. */
  readonly name?: string | undefined;
  /** Fields that travel with this link of the chain. */
  readonly data?: object | undefined;
}

const givenStacks = /* @__PURE__ */ new WeakMap<object, string>();

// It has no constructor, since the engine walks each one's frame as it takes an error's stack.
/** What the two Traceable classes share. */
abstract class TraceableBase extends Error implements Traceable {
  /** The fields given at construction. */
  declare readonly data?: Readonly<Record<string, unknown>>;

  // An accessor costs a construction nothing, and lets a subclass go by its own name. The computed
  // key hides it from the declarations, where it would forbid a subclass's `name = 'Declined'`.
  get ['name' as string](): string {
    // These two are spelled out because a minifier renames classes.
    if (this.constructor === TraceableError) return 'TraceableError';
    if (this.constructor === TraceableException) return 'TraceableException';
    return this.constructor.name || 'Error';
  }

  set ['name' as string](name: string) {
    define(this, 'name', name);
  }

  /** The same value as `cause`. */
  get causeError(): unknown {
    return this.cause;
  }

  /** The stack given at construction, or else the cause's own. */
  get causeStackTrace(): string | undefined {
    return givenStacks.get(this) ?? getText(this.cause, 'stack');
  }

  /** `Name: message (Caused by: Other: message (Caused by: …))`, down to the root cause. */
  override toString(): string {
    return super.toString() + nestCauses(this);
  }
}

/** A bug, with the error that caused it. */
export class TraceableError extends TraceableBase {
  constructor(message?: string, options?: TraceableOptions) {
    super(message, options);
    dropOwnFrames(TraceableError, this);
    if (options) apply(options, this);
  }
}

/** An expected failure, with the error that caused it. */
export class TraceableException extends TraceableBase {
  constructor(message?: string, options?: TraceableOptions) {
    super(message, options);
    dropOwnFrames(TraceableException, this);
    if (options) apply(options, this);
  }
}

function apply(options: TraceableOptions, error: TraceableBase): void {
  const { cause, causeStackTrace, name, data } = options;
  // Before Safari 15, the constructor of Error takes no cause.
  if (cause !== undefined && !('cause' in error)) define(error, 'cause', cause);
  if (causeStackTrace !== undefined) givenStacks.set(error, causeStackTrace);
  if (name) define(error, 'name', name);
  if (data) (error as { data?: object }).data = data;
}

function define(error: Error, key: string, value: unknown): void {
  Object.defineProperty(error, key, { value, writable: true, configurable: true });
}

/** Whether a value has the shape of a Traceable, whichever class or realm it comes from. */
export function isTraceable(value: unknown): value is Traceable {
  return (
    isObject(value) && safely(() => 'causeError' in value && 'causeStackTrace' in value) === true
  );
}
