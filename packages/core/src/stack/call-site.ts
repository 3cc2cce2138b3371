type Callable = ((...args: never[]) => unknown) | (new () => unknown);

/**
 * Makes an error's stack start at whoever called `boundary`, which must be running.
 * An engine without `Error.captureStackTrace` keeps the stack that the error has.
 */
export function startStackAt<E extends Error>(boundary: Callable, error: E): E {
  (Error as { captureStackTrace?(target: object, boundary: Callable): void }).captureStackTrace?.(
    error,
    boundary,
  );
  return error;
}
