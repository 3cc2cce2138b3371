export function failure(what: string): Error {
  const refused = new TypeError(['Refused: Bearer', 'abc123'].join(' '));
  return new Error(`${what} failed`, { cause: refused });
}
