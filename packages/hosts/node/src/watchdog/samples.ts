import { type OpenScope, currentScope } from '@causeline/core/for-hosts';
import { linesOf, topFunctionOf } from './frames.js';

const MAX_FRAMES = 60;

/** The frame of the expression that the thread has evaluated. The app's frames follow it. */
const EVALUATED = /^at <anonymous>:1:\d+$/;

/** What the main thread is running. Nothing in it is masked yet. */
export interface LiveSample {
  readonly stack: readonly string[];
  readonly scope: OpenScope;
}

/** The samples of one turn of the event loop. */
export interface Samples {
  /** Takes one from inside an interrupt, which stands for this much time. */
  take(ms: number): void;
  /** One from the function that has taken the most time. Between two microtasks, none of the app's is running. */
  commonest(): LiveSample | undefined;
  latest(): LiveSample | undefined;
  clear(): void;
}

export function createSamples(): Samples {
  const byFunction = new Map<string | undefined, { ms: number; sample: LiveSample }>();
  let latest: LiveSample | undefined;
  return {
    take(ms) {
      const lines = linesOf(withWholeStack());
      const stack = lines.slice(lines.findIndex((line) => EVALUATED.test(line)) + 1);
      const sample = { stack, scope: currentScope() };
      const name = topFunctionOf(stack);
      byFunction.set(name, { ms: name ? (byFunction.get(name)?.ms ?? 0) + ms : 0, sample });
      if (name || !latest) latest = sample;
    },
    commonest: () => [...byFunction.values()].sort((a, b) => b.ms - a.ms)[0]?.sample,
    latest: () => latest,
    clear() {
      byFunction.clear();
      latest = undefined;
    },
  };
}

/** The watchdog's own frames come first, and could use up a low `Error.stackTraceLimit`. */
function withWholeStack(): Error {
  const limit = Error.stackTraceLimit;
  // Frozen intrinsics refuse the change.
  Reflect.set(Error, 'stackTraceLimit', MAX_FRAMES);
  const error = new Error();
  Reflect.set(Error, 'stackTraceLimit', limit);
  return error;
}
