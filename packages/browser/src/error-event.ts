// Uncaught TypeError: cart is undefined
const TITLE = /^(?:Uncaught )?(?:(\w*(?:Error|Exception)): )?(.*)/s;

const CROSS_ORIGIN =
  'Script error. The browser hides what a script from another origin throws. Load it with the crossorigin attribute and serve it with Access-Control-Allow-Origin.';

/**
 * An error made of what an `error` event says, for one that holds no thrown value: it comes from
 * another origin, from a worker, or from the browser itself.
 */
export function errorOf({ message, filename, lineno, colno }: ErrorEvent): object {
  const [, name = 'Error', text] = TITLE.exec(message) ?? [];
  return {
    name,
    message: text === 'Script error.' ? CROSS_ORIGIN : text,
    stack: filename && lineno ? `    at ${filename}:${lineno}:${colno}` : '',
  };
}
