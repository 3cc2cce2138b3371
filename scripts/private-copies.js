// A bundler leaves a module in the entry's chunk if a lazy chunk shares it. Should the entry then throw
// as it loads, that lazy chunk fails with it, and `lazyInit` could not report the very error.
// So the reporter imports its own copy of each small module that a page may load before its first paint.

import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join, posix } from 'node:path';

/** What the reporter takes from these must work as a copy: it gets no class, and shares no state with the app. */
const SMALL = /^(?:core\/src\/(?:base|model|stack|global|traceable)|hosts\/browser\/src\/lazy)\//;

/** An adapter's entry point is a file at the top. */
const REPORTER = /^(?:(?:core|hosts|adapters)\/|sentry|otel|crashlytics)/;

const IMPORTED = /(?<=^(?:import|export) .* from ")[^"]+/gm;

/** Rewrites the folder that has one file for each module. A copy lies beside its original, and has its source map. */
export function addPrivateCopies(dir) {
  for (const path of readdirSync(dir, { recursive: true })) {
    const name = path.replaceAll('\\', '/');
    if (!name.endsWith('.js') || !REPORTER.test(name)) continue;
    const code = readFileSync(join(dir, name), 'utf8').replace(IMPORTED, (specifier) =>
      SMALL.test(resolve(specifier, name)) ? copyOf(specifier) : specifier,
    );
    writeFileSync(join(dir, SMALL.test(name) ? copyOf(name) : name), code);
  }
}

function resolve(specifier, importer) {
  return specifier.startsWith('.')
    ? posix.join(posix.dirname(importer), specifier)
    : specifier.replace('#modules/', '');
}

/** `get.js` gives `get.private.js`, and `memoize.page.js` gives `memoize.private.page.js`. */
function copyOf(path) {
  return path.replace(/(?:\.page)?(?:\.js)?$/, '.private$&');
}
