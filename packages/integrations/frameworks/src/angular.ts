import { FUNCTION, checkOptions, get } from '@causeline/core/base';
import { announceHook, report, runningReporter } from '@causeline/core/for-integrations';
import { HOOK_RULES, type HookOptions, isWanted } from './expected.js';

/** The options of `angularErrors`. */
export interface AngularErrorsOptions extends HookOptions {
  /** The app's own handling. It runs after the report, in place of Angular's line in the console. */
  readonly handleError?: ((error: unknown) => void) | undefined;
}

const page = globalThis as unknown as {
  console: { error(...parts: unknown[]): void };
  /** The event that is being dispatched. */
  event?: unknown;
};

/** Reports the errors of an Angular app: `{ provide: ErrorHandler, useValue: angularErrors() }`. */
export function angularErrors(options: AngularErrorsOptions = {}): {
  handleError(error: unknown): void;
} {
  checkOptions<AngularErrorsOptions>('angularErrors', options, {
    ...HOOK_RULES,
    handleError: FUNCTION,
  });
  announceHook();
  const own = options.handleError;

  return {
    handleError(error) {
      const thrown = unwrap(error);
      if (!isFromWindow(error) && isWanted(options, thrown))
        report(thrown, { handled: false }, { mechanism: 'angular', printed: !own });
      if (own) own(error);
      else page.console.error('ERROR', error);
    },
  };
}

/** zone.js may wrap a rejection in an error whose message is the reason's whole stack. */
function unwrap(error: unknown): unknown {
  return (get(error, 'zone') && get(error, 'rejection')) ?? error;
}

/**
 * `provideBrowserGlobalErrorListeners` passes on the window's events. The browser host hears those
 * too, and knows which are noise.
 */
function isFromWindow(error: unknown): boolean {
  const { event } = page;
  if (!runningReporter()?.watchesWindow || get(event, 'target') !== globalThis) return false;
  const type = get(event, 'type');
  if (type === 'unhandledrejection') return get(event, 'reason') === error;
  return type === 'error' && (get(event, 'error') === error || get(error, 'cause') === event);
}
