import { type Rule, feature, listOf } from '../base/check-options.js';
import { tagOf } from '../base/inspect.js';
import { memoize } from '../base/memoize.js';
import type { Redactor } from '../model/adapter.js';
import { maskAssignments } from './assignments.js';
import { maskField, queryOf, secretsOf } from './fields.js';
import { MASK, flatten, isSecretName } from './keys.js';
import { maskByForm } from './patterns.js';

/** What to mask beyond the defaults. */
export interface RedactOptions {
  /** Names of fields, headers and parameters. A string matches in any letter case, with any separators. */
  readonly keys?: readonly (string | RegExp)[] | undefined;
  /** Patterns whose every match is masked, in any text. */
  readonly patterns?: readonly RegExp[] | undefined;
}

/** A redactor that can be taught the secrets of one failure. Other releases use it, so it only gains members. */
export interface LearningRedactor extends Redactor {
  /** The redactor that this one was before it learnt anything. */
  readonly base?: LearningRedactor;
  /** A redactor that also knows the secret values held by these errors, wherever they recur. */
  readonly learn: (errors: readonly { readonly value: unknown }[]) => LearningRedactor;
}

export const REDACT_RULE: Rule = /* @__PURE__ */ feature<RedactOptions>({
  keys: /* @__PURE__ */ listOf(
    (key) => typeof key === 'string' || isRegExp(key),
    'strings and regular expressions',
  ),
  patterns: /* @__PURE__ */ listOf(isRegExp, 'regular expressions'),
});

/** How many learnt values are looked for in each text. */
const MAX_SECRETS = 200;

const NO_REDACTION: LearningRedactor = {
  text: (text) => text,
  field: (_, value) => value,
  learn: () => NO_REDACTION,
};

export function createRedactor(options: boolean | RedactOptions = true): LearningRedactor {
  if (options === false) return NO_REDACTION;
  const { keys = [], patterns = [] } = options === true ? {} : options;
  const everywhere = patterns.map(
    ({ source, flags }) => new RegExp(source, `${flags.replace(/[gy]/g, '')}g`),
  );

  const isSecret = memoize(
    (name) =>
      isSecretName(name) ||
      keys.some((key) =>
        typeof key === 'string' ? flatten(key) === flatten(name) : name.search(key) !== -1,
      ),
  );

  const text = memoize((input) =>
    everywhere.reduce(
      (masked, pattern) => masked.replace(pattern, (match) => match && MASK),
      maskAssignments(maskByForm(input), isSecret),
    ),
  );

  const redactor: LearningRedactor = {
    text,
    field: (key, value, owner) => maskField(key, value, owner, isSecret),
    learn(errors) {
      const secrets = [...new Set(errors.flatMap(({ value }) => secretsOf(value, isSecret)))];
      if (secrets.length === 0) return redactor;
      const query = errors.map(({ value }) => queryOf(value)).find(Boolean);
      const maskSecrets = literalMask(secrets.slice(0, MAX_SECRETS));
      // A bound value may also be the name of a column, and the SQL must stay whole.
      const aroundQuery = (input: string): string =>
        query ? input.split(query).map(maskSecrets).join(query) : maskSecrets(input);
      return { ...redactor, base: redactor, text: (input) => aroundQuery(text(input)) };
    },
  };
  return redactor;
}

/** Masks each of these values wherever it stands as a whole word. */
function literalMask(secrets: string[]): (text: string) => string {
  secrets.sort((a, b) => b.length - a.length);
  const joins = (left = '', right = ''): boolean => /^\w\w$/.test(left + right);
  return (input) =>
    secrets.reduce(
      (text, secret) =>
        text.replaceAll(secret, (_, at: number) =>
          joins(text[at - 1], secret[0]) || joins(secret.at(-1), text[at + secret.length])
            ? secret
            : MASK,
        ),
      input,
    );
}

export function isRegExp(value: unknown): value is RegExp {
  return tagOf(value) === 'RegExp';
}
