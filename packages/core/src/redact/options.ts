import { BOOLEAN, type Rule, feature, listOf } from '../base/check-options.js';
import { tagOf } from '../base/inspect.js';
import { memoize } from '../base/memoize.js';
import { flatten } from './keys.js';

/**
 * What to mask beyond the defaults, and what to let through.
 *
 * The built-in patterns include:
 * - Keys of Stripe, OpenAI, GitHub, GitLab, Slack, Google, SendGrid, Sentry, npm and AWS, and Slack
 *   and Discord webhooks.
 * - Passwords given to `mysql`, `sshpass`, `docker login`, `mongosh`, `redis-cli` and `curl -u`.
 */
export interface RedactOptions {
  /** Names of fields, headers and parameters. A string matches in any letter case, with any separators. */
  readonly keys?: readonly (string | RegExp)[] | undefined;
  /** Names to send as if you had given them in `data`, and never to mask for the name. They match as `keys` do. */
  readonly allow?: readonly (string | RegExp)[] | undefined;
  /** Patterns whose every match is masked, in any text. */
  readonly patterns?: readonly RegExp[] | undefined;
  /** False keeps the e-mail addresses in errors' fields. */
  readonly personal?: boolean | undefined;
}

const NAMES: Rule = /* @__PURE__ */ listOf(
  (key) => typeof key === 'string' || isRegExp(key),
  'strings and regular expressions',
);

export const REDACT_RULE: Rule = /* @__PURE__ */ feature<RedactOptions>({
  keys: NAMES,
  allow: NAMES,
  patterns: /* @__PURE__ */ listOf(isRegExp, 'regular expressions'),
  personal: BOOLEAN,
});

/** Whether a name is among those of an option. */
export function matcherOf(names: readonly (string | RegExp)[] = []): (name: string) => boolean {
  if (names.length === 0) return () => false;
  return memoize((name) =>
    [names]
      .flat()
      .some((one) =>
        typeof one === 'string' ? flatten(one) === flatten(name) : name.search(one) !== -1,
      ),
  );
}

export function isRegExp(value: unknown): value is RegExp {
  return tagOf(value) === 'RegExp';
}
