import { BOOLEAN, type Rule, feature, listOf } from '../base/check-options.js';
import { getText, tagOf } from '../base/inspect.js';
import { memoize } from '../base/memoize.js';
import type { Redactor } from '../model/adapter.js';
import { MASK } from '../model/mask.js';
import { type Subject, ask, findReader } from '../readers/index.js';
import { Facts } from '../readers/reader.js';
import { maskAssignments } from './assignments.js';
import { maskCards } from './cards.js';
import { maskEmails } from './emails.js';
import { maskField } from './fields.js';
import { withhold, withholdInJson } from './inputs.js';
import { flatten, isSecretName } from './keys.js';
import { literalMask } from './literals.js';
import { maskByForm } from './patterns.js';
import { type Literals, search } from './search.js';

/** What to mask beyond the defaults. */
export interface RedactOptions {
  /** Names of fields, headers and parameters. A string matches in any letter case, with any separators. */
  readonly keys?: readonly (string | RegExp)[] | undefined;
  /** Patterns whose every match is masked, in any text. */
  readonly patterns?: readonly RegExp[] | undefined;
  /** False keeps the e-mail addresses in errors' fields. */
  readonly personal?: boolean | undefined;
}

/** A redactor that can be taught the secrets of one failure. Other releases use it, so it only gains members. */
export interface LearningRedactor extends Redactor {
  /** The redactor that this one was before it learnt anything. */
  readonly base?: LearningRedactor;
  /** A redactor that also knows the secret values held by these errors, wherever they recur. */
  readonly learn: (errors: readonly Subject[]) => LearningRedactor;
  /** Masks a text that may be the message of one of those errors, as that error's link has it. */
  readonly message?: (text: string) => string;
  /** For an error's own fields, which nobody chose to send. Without it, they are copied as they are. */
  readonly strict?: StrictRedactor;
}

interface StrictRedactor extends Redactor {
  /** An error's message as its reader words it, without the inputs that it quotes. */
  readonly message: (error: Subject, own: string) => string;
}

export const REDACT_RULE: Rule = /* @__PURE__ */ feature<RedactOptions>({
  keys: /* @__PURE__ */ listOf(
    (key) => typeof key === 'string' || isRegExp(key),
    'strings and regular expressions',
  ),
  patterns: /* @__PURE__ */ listOf(isRegExp, 'regular expressions'),
  personal: BOOLEAN,
});

/** How many errors of a chain have their messages looked for in other texts. */
const MAX_MESSAGES = 100;

/** A message as short as "validation failed" may stand in another text by chance. */
const MIN_MESSAGE = 24;

/** What follows this many characters of a message is cut before it is sent. */
const MAX_READ = 32_768;

const NO_REDACTION: LearningRedactor = {
  text: (text) => text,
  field: (_, value) => value,
  learn: () => NO_REDACTION,
};

type Mask = (text: string) => string;

export function createRedactor(options: boolean | RedactOptions = true): LearningRedactor {
  if (options === false) return NO_REDACTION;
  const { keys = [], patterns = [], personal = true } = options === true ? {} : options;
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

  /** A text with its secrets masked, and those secrets. */
  const scan = memoize((input) => {
    const secrets: string[] = [];
    const note = (secret: string): void => void secrets.push(secret);
    const named = maskAssignments(maskByForm(input, note), isSecret, note);
    const masked = everywhere.reduce(
      (text, pattern) => text.replace(pattern, (match) => match && MASK),
      maskCards(named),
    );
    return { masked, secrets };
  });

  const field: Redactor['field'] = (key, value, owner) => maskField(key, value, owner, isSecret);

  function strictly(text: Mask, inputs?: Literals): StrictRedactor {
    const maskInputs = literalMask(inputs?.anywhere ?? [], inputs?.quoted);
    return {
      text(input) {
        const masked = maskInputs(text(withholdInJson(input)));
        return personal ? maskEmails(masked) : masked;
      },
      field(key, value, owner) {
        const isInput = inputs?.quoted.has(value as string) && !(owner instanceof Facts);
        return withhold(key, isInput ? MASK : field(key, value, owner), owner);
      },
      message: (error, own) =>
        ask(error, (reader, known) => {
          const message = reader.message?.(known, own) ?? own;
          const head = maskInputs(message.slice(0, MAX_READ));
          // What a reader has added to a message comes from the error's fields.
          const isAdded = personal && message !== own;
          return (
            (isAdded ? maskEmails(head, own.slice(0, MAX_READ)) : head) + message.slice(MAX_READ)
          );
        }) ?? own,
    };
  }

  const text: Mask = (input) => scan(input).masked;
  const secretsIn = (input: string): string[] => scan(input).secrets;
  const redactor: LearningRedactor = {
    text,
    field,
    strict: strictly(text),
    learn(errors) {
      const { secrets, inputs } = search(errors, { isSecret, secretsIn, personal });
      if (isEmpty(secrets) && isEmpty(inputs) && !errors.some(findReader)) return redactor;

      // A pattern would take only the first word of a secret, and leave the rest unknown.
      const maskPhrases = literalMask(
        [...secrets.anywhere].filter((secret) => /^(?!Bearer |Basic )\S+\s/.test(secret)),
      );
      const maskSecrets = literalMask(secrets.anywhere, secrets.quoted);
      const learnt: Mask = (input) => maskSecrets(text(maskPhrases(reword(input))));
      const strict = strictly(learnt, inputs);
      const changes = changedMessages(errors, strict);
      const reword = rewording(changes);
      const message: Mask = (own) => learnt(changes.get(own) ?? own);
      return { ...redactor, base: redactor, text: learnt, message, strict };
    },
  };
  return redactor;
}

/** Each message that its reader words otherwise, and those other words. */
function changedMessages(
  errors: readonly Subject[],
  { message }: StrictRedactor,
): Map<string, string> {
  const changes = new Map<string, string>();
  for (const error of errors.slice(0, MAX_MESSAGES)) {
    const own = getText(error.value, 'message') ?? '';
    const instead = message(error, own);
    if (instead !== own && !changes.has(own)) changes.set(own, instead);
  }
  return changes;
}

/** Where a wrapper or a log line repeats a library's message, this writes the link's message there too. */
function rewording(changes: ReadonlyMap<string, string>): Mask {
  const long = [...changes].filter(([own]) => own.length >= MIN_MESSAGE);
  return (input) => long.reduce((text, [own, instead]) => text.split(own).join(instead), input);
}

function isEmpty({ anywhere, quoted }: Literals): boolean {
  return anywhere.size + quoted.size === 0;
}

export function isRegExp(value: unknown): value is RegExp {
  return tagOf(value) === 'RegExp';
}
