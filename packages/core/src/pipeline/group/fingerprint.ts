import { isArray } from '../../base/inspect.js';
import { digest } from '../../base/text.js';

const MAX_PARTS = 64;

/** A fingerprint as a list of texts, from whatever the app gave as one. */
export function fingerprintOf(given: unknown): string[] | undefined {
  const parts = (isArray(given) ? given : [given]).filter(
    (part) => typeof part === 'string' || typeof part === 'number',
  );
  return parts.length > 0 ? parts.slice(0, MAX_PARTS).map(String) : undefined;
}

/** The `group` of the reports that the app has given this fingerprint. */
export function groupBy(fingerprint: readonly string[]): string {
  return digest(JSON.stringify(fingerprint));
}
