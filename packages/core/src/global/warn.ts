import { safely } from '../base/inspect.js';
import { platform } from '../base/platform.js';
import { runningReporter } from './shared.js';

/** Tells the app of a problem with reporting, also before `init`, when there is no `onInternalError` yet. */
export function warn(message: string, cause?: unknown): void {
  const reporter = runningReporter();
  if (reporter) reporter.warn(message, cause);
  else safely(() => platform.console.warn(`Causeline: ${message}.`));
}
