import { IS_PAGE, getText, isThenable } from '@causeline/core/base';

/** Loads an SDK that the app has passed as a function. */
export interface Loader {
  /** Begins to load it, and calls back once that has ended, well or not. An SDK from `require` is there at once. */
  load(callback?: () => void): void;
  /** Ends the loading and runs the callbacks of `load`, however the SDK was obtained. */
  end(): void;
  isLoading(): boolean;
  /** Why the last attempt failed. A chunk that the network did not bring may come next time. */
  error?: unknown;
}

export function createLoader(source: unknown, adopt: (module: unknown) => unknown): Loader {
  let waiting: (() => void)[] | undefined;
  let isOver = typeof source !== 'function';

  function tell(): void {
    const callbacks = waiting ?? [];
    waiting = undefined;
    for (const callback of callbacks) callback();
  }

  function fail(error: unknown): void {
    isOver = !IS_PAGE && /MODULE_NOT_FOUND$/.test(getText(error, 'code') ?? '');
    if (!isOver) loader.error = error;
    tell();
  }

  const loader: Loader = {
    load(callback = () => {}) {
      if (isOver) return callback();
      if (waiting) return void waiting.push(callback);
      waiting = [callback];
      loader.error = undefined;
      try {
        const module = (source as () => unknown)();
        if (isThenable(module)) Promise.resolve(module).then(adopt).catch(fail);
        else adopt(module);
      } catch (error) {
        fail(error);
      }
    },
    end() {
      isOver = true;
      tell();
    },
    isLoading: () => !!waiting,
  };
  return loader;
}
