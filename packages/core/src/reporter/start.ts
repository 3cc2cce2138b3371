import { safely } from '../base/inspect.js';
import { capture } from '../global/capture.js';
import { shared } from '../global/shared.js';
import type { CaptureOptions } from '../model/report.js';
import type { Host } from './host.js';
import type { CoreOptions } from './options.js';
import { createReporter } from './reporter.js';

const V8_DEFAULT_LIMIT = 10;
const RAISED_LIMIT = 50;

/** What `init` returns. */
export interface Causeline {
  /** The same function as the exported `capture`. */
  readonly capture: (value: unknown, options?: CaptureOptions) => string;
  /** Resolves true once each report so far is settled, and false after `timeoutMs`. */
  readonly flush: (timeoutMs?: number) => Promise<boolean>;
  /** Takes out every handler at once, then flushes. It resolves as `flush` does. */
  readonly close: () => Promise<boolean>;
}

/** The part of `init` that all hosts share. The options must have been checked. */
export function start(options: CoreOptions, host: Host): Causeline {
  const state = shared();
  const predecessor = state.reporter;
  void predecessor?.close();

  const restoreLimit = setStackTraceLimit(options.stackTraceLimit);
  const { reporter, startAdapters } = createReporter(options, host, predecessor, () => {
    uninstall();
    restoreLimit();
    state.reporter = undefined;
  });
  const uninstall = host.install(reporter);
  state.reporter = reporter;
  startAdapters();
  for (const call of state.early.splice(0)) reporter.report(...call);

  return {
    capture,
    flush: (timeoutMs) => reporter.flush(timeoutMs),
    close: () => reporter.close(),
  };
}

/** Leaves alone a limit that the app has set. Returns a function that undoes the change. */
function setStackTraceLimit(option: number | false | undefined): () => void {
  const engine = Error as { stackTraceLimit?: number | undefined };
  const before = engine.stackTraceLimit;
  const limit = option ?? (before === V8_DEFAULT_LIMIT && RAISED_LIMIT);
  // Frozen intrinsics refuse the change.
  if (limit !== false) safely(() => (engine.stackTraceLimit = limit));
  return () => {
    if (limit !== false && engine.stackTraceLimit === limit)
      safely(() => (engine.stackTraceLimit = before));
  };
}
