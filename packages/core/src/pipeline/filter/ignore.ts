import { isClass } from '../../base/inspect.js';
import { MAX_MESSAGE } from '../../chain/describe.js';
import { ownMessageOf, typeOf } from '../../chain/title.js';
import { titleOf } from '../../model/link.js';
import { unwrap } from '../../model/to-error.js';

/**
 * What to ignore: a text that `Type: message` contains, a pattern that matches the message or
 * `Type: message`, a class, or a test of the thrown value.
 */
export type IgnoreRule =
  | string
  | RegExp
  | ((thrown: unknown) => boolean)
  | (abstract new (...args: never[]) => unknown);

/** A rule sees through Causeline's own wrappers, and not through the app's. */
export function matches(rule: IgnoreRule, thrown: unknown): boolean {
  return unwrap(thrown).some((value) => matchesValue(rule, value));
}

function matchesValue(rule: IgnoreRule, thrown: unknown): boolean {
  if (typeof rule === 'function') {
    return isClass(rule)
      ? thrown instanceof rule
      : (rule as (thrown: unknown) => boolean)(thrown) === true;
  }
  const message = ownMessageOf(thrown).slice(0, MAX_MESSAGE);
  const title = titleOf({ type: typeOf(thrown), message });
  if (typeof rule === 'string') return title.includes(rule);
  return message.search(rule) !== -1 || title.search(rule) !== -1;
}
