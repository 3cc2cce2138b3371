import type { Level } from '@causeline/core';
import { FUNCTION, checkOptions, getText, inDevelopment } from '@causeline/core/base';
import { announceHook, report } from '@causeline/core/for-integrations';
import { HOOK_RULES, type HookOptions, isWanted } from './expected.js';

declare const process: { readonly env: { readonly NODE_ENV?: string } };

type OnError = (error: unknown, info: { readonly componentStack?: string | undefined }) => void;

// An alias, since a declaration file can spell that out where it cannot name an unexported interface.
/** The options of `createRoot` and `hydrateRoot` that hear of errors. */
type RootCallbacks = {
  /** An error that an error boundary caught. */
  readonly onCaughtError: OnError;
  /** An error that no boundary caught, so that React unmounted the tree. */
  readonly onUncaughtError: OnError;
  /** An error that React recovered from, such as a mismatch during hydration. */
  readonly onRecoverableError: OnError;
};

/** The options of `reactErrors`. The app's own callbacks run after the report, in place of React's. */
export type ReactErrorsOptions = HookOptions & {
  readonly [Name in keyof RootCallbacks]?: OnError | undefined;
};

const page = globalThis as unknown as {
  console: { error(error: unknown): void };
  reportError?(error: unknown): void;
};

/**
 * Reports the errors of a React 19 tree with their component stacks:
 * `createRoot(element, reactErrors())`.
 *
 * Your callbacks run after the report, in place of React's own `console.error` or `reportError`.
 *
 * Errors in event handlers go to the global handler, without a component stack. In development,
 * React's hint "The above error occurred in…" is no longer printed.
 */
export function reactErrors(options: ReactErrorsOptions = {}): RootCallbacks {
  inDevelopment(() => process.env.NODE_ENV !== 'production' && check)?.(options);
  announceHook();

  /** A callback takes the place of React's own, so `byDefault` does what that would have done. */
  function hook(name: keyof RootCallbacks, level: Level, byDefault: OnError): OnError {
    const own = options[name];
    return (error, info) => {
      // Whatever its status, an error that leaves the page blank is a failure.
      if (name === 'onUncaughtError' || isWanted(options, error)) {
        const componentStack = getText(info, 'componentStack')?.replace(/^\n/, '');
        report(
          error,
          { level, handled: false, data: { componentStack } },
          { mechanism: 'react', printed: !own, rethrown: !own && byDefault === raise },
        );
      }
      (own ?? byDefault)(error, info);
    };
  }

  return {
    onCaughtError: hook('onCaughtError', 'error', log),
    onUncaughtError: hook('onUncaughtError', 'error', raise),
    onRecoverableError: hook('onRecoverableError', 'warning', raise),
  };
}

function check(options: ReactErrorsOptions): void {
  checkOptions<ReactErrorsOptions>('reactErrors', options, {
    ...HOOK_RULES,
    onCaughtError: FUNCTION,
    onUncaughtError: FUNCTION,
    onRecoverableError: FUNCTION,
  });
}

function log(error: unknown): void {
  page.console.error(error);
}

function raise(error: unknown): void {
  if (page.reportError) page.reportError(error);
  else log(error);
}
