/** Runs calls one after another. A report is several native calls, which must not mix with another's. */
export function inTurn<Inputs extends unknown[], Output>(
  work: (...inputs: Inputs) => Promise<Output>,
): (...inputs: Inputs) => Promise<Output> {
  let last: Promise<unknown> = Promise.resolve();
  return (...inputs) => {
    const result = last.then(() => work(...inputs));
    last = result.catch(() => {});
    return result;
  };
}
