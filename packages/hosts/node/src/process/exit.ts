import type { Lifecycle } from '@causeline/core/for-hosts';
import { type Interceptor, intercept } from './intercept.js';

/** Tells core when the process has run out of work, and when it exits. Returns the way to stop. */
export function watchExit(lifecycle: Lifecycle): () => void {
  // Waiting makes Node emit `beforeExit` once more, and the app's listeners must hear it only once.
  const onBeforeExit: Interceptor = (_, proceed) => {
    if (lifecycle.idle()) return false;
    const wasHeard = proceed();
    lifecycle.idle();
    return wasHeard;
  };

  // Core is told before the app's `exit` listeners, which may exit at once, and again after them,
  // since they may capture.
  const ending = (): void => lifecycle.ending();
  const onExit: Interceptor = (_, proceed) => {
    const wasHeard = proceed();
    ending();
    return wasHeard;
  };

  process.prependListener('exit', ending);
  const stopIntercepting = intercept({ beforeExit: onBeforeExit, exit: onExit });
  return () => {
    stopIntercepting();
    process.off('exit', ending);
  };
}
