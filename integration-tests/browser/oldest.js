/** The oldest browsers that Sentry's SDK supports, as esbuild names them. Chrome 80 has ES2020. */
export const OLDEST = ['es2020', 'firefox74', 'safari14.1'];

/** What came after ES2020, or after one of those browsers. */
export const NEWER = [
  ...['AggregateError', 'FinalizationRegistry', 'Iterator', 'WeakRef', 'structuredClone'],
  ...[
    'reportError',
    'requestIdleCallback',
    'Navigator.prototype.locks',
    'Crypto.prototype.randomUUID',
  ],
  ...['Object.hasOwn', 'Object.groupBy', 'Map.groupBy', 'Array.fromAsync', 'RegExp.escape'],
  ...[
    'Promise.any',
    'Promise.try',
    'Promise.withResolvers',
    'Error.isError',
    'URL.canParse',
    'URL.parse',
  ],
  ...['AbortSignal.any', 'AbortSignal.timeout', 'AbortSignal.prototype.throwIfAborted'],
  ...of('Array', 'at findLast findLastIndex toReversed toSorted toSpliced with'),
  ...of('String', 'at isWellFormed replaceAll toWellFormed'),
  ...of(
    'Set',
    'difference intersection isDisjointFrom isSubsetOf isSupersetOf symmetricDifference union',
  ),
  ...of('Map', 'getOrInsert getOrInsertComputed'),
];

function of(type, methods) {
  return methods.split(' ').map((method) => `${type}.prototype.${method}`);
}
