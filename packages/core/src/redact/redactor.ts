import { isArray } from '../base/inspect.js';
import { memoize } from '../base/memoize.js';
import { IS_PAGE } from '../base/target.js';
import type { Redactor } from '../model/adapter.js';
import { MASK, type Mask } from '../model/mask.js';
import { type Subject, ask, findReader } from '../readers/index.js';
import { Facts } from '../readers/reader.js';
import { maskAssignments } from './assignments.js';
import { maskCards } from './cards.js';
import { maskEmails, maskEmailsInQueries } from './emails.js';
import { onlyFact } from './facts.js';
import { maskField } from './fields.js';
import { withhold, withholdInJson } from './inputs.js';
import { type IsSecret, isCount, isSecretName } from './keys.js';
import { literalMask, spellings } from './literals.js';
import { changedMessages, rewording } from './messages.js';
import { type RedactOptions, matcherOf } from './options.js';
import { maskByForm } from './patterns.js';
import { type Literals, search } from './search.js';
import { maskPaths } from './urls.js';

/** A redactor that can be taught the secrets of one failure. Other releases use it, so it only gains members. */
export interface LearningRedactor extends Redactor {
  /** The redactor that this one was before it learnt anything. */
  readonly base?: LearningRedactor;
  /** A redactor that also knows the secret values held by these errors, wherever they recur. */
  readonly learn: (errors: readonly Subject[]) => LearningRedactor;
  /** Masks a text that may be the message of one of those errors, as that error's link has it. */
  readonly message?: (text: string) => string;
  /** Masks only what is a secret by its form, for a text in which a name proves nothing, such as code. */
  readonly form?: Mask;
  /** A redactor that leaves the values in `given` readable. Set only if `hasBound` is true. */
  readonly sparing?: ((given: unknown) => LearningRedactor) | undefined;
  /** False if a text holds nothing that was learnt, and so `base` masks it in the same way. */
  readonly mentions?: ((text: string) => boolean) | undefined;
  /** For an error's own fields, which nobody chose to send. Without it, they are copied as they are. */
  readonly strict?: StrictRedactor;
}

/** A redactor whose rules depend on where a field lies. */
export interface FieldRedactor extends Redactor {
  /** The redactor for what the field `key` of `owner` holds. By default it is this one. */
  readonly within?: (key: string, owner: unknown) => FieldRedactor;
}

/** Masks in place, as for the fields that a reader has chosen. */
export interface StrictRedactor extends FieldRedactor {
  /** For the fields of an error that no reader knows. Of their texts it keeps only the facts. */
  readonly facts?: FieldRedactor;
  /** Whether the app has asked for the fields of this name. */
  readonly isAllowed?: (name: string) => boolean;
  /** An error's message as its reader words it, without the inputs that it quotes. */
  readonly message: (error: Subject, own: string) => string;
}

// A terminal's colour codes, also as JSON writes them
const COLOUR = /(?:\x1b|\\u001b)\[[\d;]{0,32}m/g;

/** What follows this many characters of a message is cut before it is sent. */
const MAX_READ = 32_768;

const NO_REDACTION: LearningRedactor = {
  text: (text) => text,
  field: (_, value) => value,
  learn: () => NO_REDACTION,
};

export function createRedactor(options: boolean | RedactOptions = true): LearningRedactor {
  if (options === false) return NO_REDACTION;
  const { keys, allow, patterns = [], personal = true } = options === true ? {} : options;
  const everywhere = patterns.map(
    ({ source, flags }) => new RegExp(source, `${flags.replace(/[gy]/g, '')}g`),
  );

  const isListed = matcherOf(keys);
  const isAsked = matcherOf(allow);
  const isAllowed = (name: string): boolean => isAsked(name) && !isListed(name);
  const soundsSecret = memoize((name) => isSecretName(name) && !isAsked(name));
  const isSecret: IsSecret = (name, value) =>
    isListed(name) || (soundsSecret(name) && !isCount(name, value));

  /** Masks cards, e-mails in queries, tokens in paths and `patterns`. `learn` skips these. */
  const maskRest: Mask = (input) =>
    everywhere.reduce(
      (text, pattern) => text.replace(pattern, (match) => match && MASK),
      maskPaths(maskCards(personal ? maskEmailsInQueries(input) : input)),
    );

  /** A text with its secrets masked, and those secrets. */
  const scan = memoize((input) => {
    const secrets: string[] = [];
    const note = (secret: string): void => void secrets.push(secret);
    const masked = ignoringColours((text) =>
      maskRest(maskAssignments(maskByForm(text, note), isSecret, note)),
    )(input);
    return { masked, secrets };
  });
  const text: Mask = (input) => scan(input).masked;

  const field: Redactor['field'] = (key, value, owner) =>
    isAllowed(key) ? value : maskField(key, value, owner, isSecret, text);

  function strictly(maskSecrets: Mask, inputs?: Literals): StrictRedactor {
    const maskInputs = literalMask(inputs?.anywhere ?? [], inputs?.quoted);
    const asGiven: Redactor = { text: maskSecrets, field };

    const factsIn = (above?: string): FieldRedactor => ({
      text: strict.text,
      field: (key, value, owner) =>
        isAllowed(key) ? value : onlyFact(key, strict.field(key, value, owner), owner, above),
      // The members of a list go by its name.
      within: (key, owner) =>
        isAllowed(key) ? asGiven : factsIn((isArray(owner) && above) || key),
    });

    const strict: StrictRedactor = {
      text(input) {
        const masked = maskInputs(maskSecrets(withholdInJson(input)));
        return personal ? maskEmails(masked) : masked;
      },
      field(key, value, owner) {
        if (isAllowed(key)) return value;
        const isInput = inputs?.quoted.has(value as string) && !(owner instanceof Facts);
        return withhold(key, isInput ? MASK : field(key, value, owner), owner);
      },
      within: (key) => (isAllowed(key) ? asGiven : strict),
      isAllowed,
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
    return Object.assign(strict, { facts: factsIn() });
  }

  const secretsIn = (input: string): string[] => scan(input).secrets;
  const redactor: LearningRedactor = {
    text,
    field,
    form: (input) => maskRest(maskByForm(input)),
    strict: strictly(text),
    learn(errors) {
      const { secrets, inputs, hasBound } = search(errors, { isSecret, secretsIn, personal });
      if (isEmpty(secrets) && isEmpty(inputs) && !errors.some(findReader)) return redactor;

      // A pattern would take only the first word of a secret, and leave the rest unknown.
      const maskPhrases = literalMask(
        [...secrets.anywhere].filter((secret) => /^(?!Bearer |Basic )\S+\s/.test(secret)),
      );
      const maskSecrets = literalMask(secrets.anywhere, secrets.quoted);
      const maskKnown = ignoringColours((input) => maskSecrets(text(maskPhrases(input))));
      const learnt: Mask = (input) =>
        IS_PAGE || mentions?.(input) ? maskKnown(reword(input)) : text(input);
      const strict = strictly(learnt, inputs);
      const changes = changedMessages(errors, strict.message);
      const reword = rewording(changes);
      const mentions = IS_PAGE ? undefined : mentioning(secrets, changes);
      const message: Mask = (own) => learnt(changes.get(own) ?? own);
      const sparing = (given: unknown): LearningRedactor =>
        redactor.learn([...errors, { value: undefined, given }]);
      return {
        ...redactor,
        base: redactor,
        text: learnt,
        message,
        strict,
        ...(!IS_PAGE && { sparing: hasBound ? sparing : undefined, mentions }),
      };
    },
  };
  return redactor;
}

/** A colour code can part a secret from its name. A text keeps its colours only if it holds no secret. */
function ignoringColours(mask: Mask): Mask {
  return (text) => {
    const plain = text.replace(COLOUR, '');
    const masked = mask(plain);
    return masked === plain ? text : masked;
  };
}

function mentioning(
  { anywhere, quoted }: Literals,
  changes: ReadonlyMap<string, string>,
): (text: string) => boolean {
  // A colour code may stand in the middle of a secret.
  const parts = [
    ...[...anywhere].flatMap(spellings),
    ...quoted,
    ...changes.keys(),
    '\x1b',
    '\\u001b',
  ];
  return (text) => parts.some((part) => text.includes(part));
}

function isEmpty({ anywhere, quoted }: Literals): boolean {
  return anywhere.size + quoted.size === 0;
}
