import { checkOptions, get, getText } from '@causeline/core/base';
import { announceHook, report } from '@causeline/core/for-integrations';
import { HOOK_RULES, type HookOptions, isWanted } from './expected.js';

const MAX_COMPONENTS = 50;

type ErrorHandler = (error: unknown, instance: unknown, info: string) => unknown;

type Plugin = {
  install(app: { readonly config: object }): void;
};

/**
 * Reports the errors of a Vue 3 app with their component stacks: `app.use(vueErrors())`.
 * The app's own `errorHandler` still runs, whether it is set before or after.
 *
 * - If `onErrorCaptured` stops an error, call `capture` there.
 * - With `throwUnhandledErrorInProduction` and no handler of yours, Vue throws as usual, and the
 *   report has no component stack.
 * - In development, Vue rethrows errors that you do not handle, and names the error handler as
 *   their source.
 */
export function vueErrors(options: HookOptions = {}): Plugin {
  checkOptions('vueErrors', options, HOOK_RULES);
  announceHook();
  let isHandling = false;

  function around(own: ErrorHandler | undefined): ErrorHandler {
    return (error, instance, info) => {
      // A handler that calls the one it replaced comes through here a second time.
      if (isHandling) return own?.(error, instance, info);
      if (isWanted(options, error)) {
        const data = { componentStack: componentStackOf(instance), info };
        report(error, { handled: false, data }, { mechanism: 'vue', printed: !own });
      }
      // Vue treats what its handler throws as it treats an error that has no handler.
      if (!own) throw error;
      isHandling = true;
      try {
        return own(error, instance, info);
      } finally {
        isHandling = false;
      }
    };
  }

  return {
    install({ config }) {
      let own = get(config, 'errorHandler') as ErrorHandler | undefined;
      let handler = around(own);
      Object.defineProperty(config, 'errorHandler', {
        configurable: true,
        enumerable: true,
        // Vue throws to its caller only if it finds no handler, and the app has asked for that.
        get: () => (!own && get(config, 'throwUnhandledErrorInProduction') ? undefined : handler),
        set(given: ErrorHandler | undefined) {
          handler = around((own = given));
        },
      });
    },
  };
}

/** The failed component first, and the root last. */
function componentStackOf(instance: unknown): string {
  const lines: string[] = [];
  for (let at = instance; at && lines.length < MAX_COMPONENTS; at = get(at, '$parent')) {
    const component = get(at, '$options');
    // The compiler takes `__name` from the name of a single-file component's file.
    const name = getText(component, 'name') ?? getText(component, '__name') ?? 'Anonymous';
    lines.push(`    at <${name}>`);
  }
  return lines.join('\n');
}
