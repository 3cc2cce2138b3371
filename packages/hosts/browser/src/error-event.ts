// Uncaught TypeError: cart is undefined
const TITLE = /^(?:Uncaught )?(?:(\w*(?:Error|Exception)): )?([^]*)/;

const CROSS_ORIGIN =
  'Script error. The browser hides what a script from another origin throws. Load it with the crossorigin attribute and serve it with Access-Control-Allow-Origin.';

/** The `file:line:column` of an `error` event, if it has one. */
export function placeOf({ filename, lineno, colno }: ErrorEvent): string | undefined {
  return filename && lineno ? `${filename}:${lineno}:${colno}` : undefined;
}

/**
 * An error made of what an `error` event says, for one that holds no thrown value: it comes from
 * another origin, from a worker, or from the browser itself.
 */
export function errorOf(event: ErrorEvent): object {
  const [, name = 'Error', text] = TITLE.exec(event.message) ?? [];
  const place = placeOf(event);
  return {
    name,
    message: text === 'Script error.' ? CROSS_ORIGIN : text,
    stack: place && `    at ${place}`,
  };
}
