import { type Listenable, ValueNotifier } from '@causeline/listenable';
import { type Call, type Mishap, callHandler, reportFailure, reportHandler } from './call.js';
import { appHooks } from './hooks.js';
import { guardCalls } from './loops.js';
import type { ErrorFilter, Route } from './options.js';
import type { AnyArgs, CommandFailure } from './state.js';

const ROUTES: readonly Route[] = ['local', 'global', 'both', 'neither'];

/** Each failure costs a report, so a loop of them is stopped early. */
const MAX_FAILURES_A_TURN = 1000;

/** One for all commands, as the hook may make a new one each time. */
const guardHook = /* @__PURE__ */ guardCalls(MAX_FAILURES_A_TURN);

export interface Router<Args extends AnyArgs> {
  readonly errors: Listenable<CommandFailure<Args> | undefined>;
  /** Makes any report at once, so that no rollback holds it up. What it returns tells the app. */
  route(failure: CommandFailure<Args>, call: Call, mishap: Mishap): () => void;
  reset(): void;
  dispose(): void;
}

/** Sends each failure of one command to its `errors`, into a report, both or neither. */
export function createRouter<Args extends AnyArgs>(
  errorFilter: ErrorFilter<Args> | undefined,
): Router<Args> {
  // An async listener may reject after the next failure has come, so each keeps its own origin.
  const origins = new WeakMap<object, readonly [Call, Mishap]>();
  let latest: readonly [Call, Mishap];
  const errors = new ValueNotifier<CommandFailure<Args> | undefined>(undefined, {
    onError(error, value) {
      const [call, mishap] = origins.get(value as object) ?? latest;
      reportHandler(call, 'errors listener', error, mishap);
    },
  });

  function askFilters(failure: CommandFailure<Args>, name: string): Route | undefined {
    const route =
      errorFilter?.(failure, name) ?? appHooks().errorFilter?.(failure, name) ?? undefined;
    if (route === undefined || ROUTES.includes(route)) return route;
    throw new TypeError(
      `Causeline command: "errorFilter" must return undefined or one of: ${ROUTES.join(', ')}.`,
    );
  }

  return {
    errors,
    route(failure, call, mishap) {
      let route: Route | undefined = 'local';
      try {
        route = askFilters(failure, call.name);
      } catch (error) {
        // This report holds the failure too, so only the listeners are left to tell.
        reportHandler(call, 'errorFilter', error, mishap);
      }
      if (!route && errors.listenerCount === 0) route = 'global';
      if (route === 'global' || route === 'both') reportFailure(call, mishap);

      return () => {
        if (!route) {
          // The last listener may have left in the meantime.
          route = errors.listenerCount > 0 ? 'local' : 'global';
          if (route === 'global') reportFailure(call, mishap);
        }
        if (route === 'global' || route === 'both') {
          const { onError } = appHooks();
          if (onError) {
            guardHook(call, () =>
              callHandler(call, 'onError hook', () => onError(failure, call.name), mishap),
            );
          }
        }
        if (route === 'local' || route === 'both') {
          latest = [call, mishap];
          origins.set(failure, latest);
          errors.value = failure;
        }
      };
    },
    reset: () => void (errors.value = undefined),
    dispose: () => errors.dispose(),
  };
}
