// zod, Joi, yup, Ajv, valibot, superstruct, class-validator, Mongoose, Sequelize's validators, and
// anything that follows Standard Schema. Each problem's path, rule and message are sent, never its value.

import { get, getText, isArray, isError, isObject, keysOf } from '../base/inspect.js';
import { type Reader, at, facts, pick, scalar, textAt } from './reader.js';
import { withoutIds } from './wording.js';

/** Every problem is named, and this many are also sent with their messages. */
const MAX_DETAILED = 8;
const MAX_PROBLEMS = 100;
const MAX_IN_MESSAGE = 3;

// How many unions within unions are opened, and how many choices and problems of each.
const MAX_UNIONS = 2;
const MAX_CHOICES = 4;

const RULES = 'code keyword validatorKey refinement type kind';
const VALUES = ['input', 'received', 'value', 'data', 'context.value', 'params.originalValue'];

interface Problem {
  readonly path: string;
  readonly rule: string | undefined;
  readonly message: string | undefined;
  /** The validator's own record of it. */
  readonly source: unknown;
}

export const validation: Reader = {
  matches: (error) => listOf(error) !== undefined,

  facts(error) {
    const [key = 'issues'] = listOf(error) ?? [];
    const problems = problemsOf(error);
    const details = problems
      .slice(0, MAX_DETAILED)
      .map(({ path, message, source }) => facts({ path }, pick(source, RULES), { message }));
    return facts(
      { invalid: problems.map(nameOf).join(', ') },
      key ? { [key]: details } : details[0],
    );
  },

  identity: (error) => [
    ...new Set(problemsOf(error).map((problem) => withoutIds(nameOf(problem)))),
  ],
  // Under its path, so that a value is known for a secret if its field's name says so.
  inputs: (error) =>
    problemsOf(error).map(({ path, source }) => ({
      [path]: VALUES.map((key) => at(source, key)).filter(
        (value, index) => !(index === 1 && isTypeName(value)),
      ),
    })),
  names: (error) => problemsOf(error).map(nameOf),

  // zod's message is all its problems as JSON, and Ajv's and yup's say only that there are some.
  message(error, own) {
    if (!/^\s*(?:[[{]|$)|^validation (?:failed|error)$|^\d+ errors occurred$/i.test(own))
      return undefined;
    const problems = problemsOf(error);
    const shown = problems
      .slice(0, MAX_IN_MESSAGE)
      .map(({ path, message = 'Invalid' }) =>
        path && !message.includes(path) ? `${message} at "${path}"` : message,
      );
    const more = problems.length - shown.length;
    return [...shown, ...(more > 0 ? [`and ${more} more`] : [])].join('; ');
  },
  // class-validator rejects with a bare list.
  type: (error) => (isArray(error) ? 'ValidationError' : undefined),
  coversNested: true,
};

/** The validator's records, with the field that holds them. An error that is its own record has none. */
function listOf(error: object): [key: string, list: readonly unknown[]] | undefined {
  if (isArray(error)) return isRecord(error[0]) ? ['issues', error] : undefined;
  for (const key of ['issues', 'details', 'inner', 'errors']) {
    const held = get(error, key);
    if (!isObject(held)) continue;
    const list = isArray(held)
      ? held
      : keysOf(held)
          .slice(0, MAX_PROBLEMS)
          .map((name) => get(held, name));
    if (isRecord(list[0], key)) return [key, list];
  }
  const hasValue = 'value' in error && isError(error) && textAt(error, 'type kind');
  return hasValue && 'path' in error ? ['', [error]] : undefined;
}

function isRecord(value: unknown, key?: string): boolean {
  if (isObject(get(value, 'constraints')) || isArray(get(value, 'children')))
    return !!getText(value, 'property');
  if (getText(value, 'message') === undefined) return false;
  // A system error has a path and a code too.
  return (
    !get(value, 'syscall') &&
    (key === 'issues' || (get(value, 'instancePath') ?? get(value, 'path')) !== undefined)
  );
}

function problemsOf(error: object): Problem[] {
  return (listOf(error)?.[1] ?? [])
    .slice(0, MAX_PROBLEMS)
    .flatMap((source) =>
      getText(source, 'property') === undefined ? read(source) : readProperty(source, ''),
    );
}

/** A union says only that no choice fits, so the problems of its choices follow it. */
function read(source: unknown, parent = '', unions = MAX_UNIONS): Problem[] {
  const path = [parent, pathOf(source)].filter(Boolean).join('.');
  const problem = {
    path,
    rule: textAt(source, RULES),
    message: getText(source, 'message'),
    source,
  };
  if (unions === 0) return [problem];
  // zod 4 gives their paths from the union on, and zod 3 from the top.
  const choices = [
    ...firstOf(get(source, 'errors')).map((list) => [list, path] as const),
    ...firstOf(get(source, 'unionErrors')).map((one) => [get(one, 'issues'), ''] as const),
  ];
  const inner = choices.flatMap(([list, from]) =>
    firstOf(list).flatMap((issue) => read(issue, from, unions - 1)),
  );
  return [problem, ...inner.slice(0, MAX_DETAILED)];
}

function firstOf(list: unknown): readonly unknown[] {
  return isArray(list) ? list.slice(0, MAX_CHOICES) : [];
}

/** class-validator lists a property's broken rules by name, and nests the problems of its members. */
function readProperty(source: unknown, parent: string): Problem[] {
  const path = parent + (getText(source, 'property') ?? '');
  const [broken, children] = [get(source, 'constraints'), get(source, 'children')];
  return [
    ...keysOf(broken).map((rule) => ({ path, rule, message: getText(broken, rule), source })),
    ...(isArray(children) && path.length < 200
      ? children.slice(0, MAX_DETAILED).flatMap((child) => readProperty(child, `${path}.`))
      : []),
  ];
}

function pathOf(source: unknown): string {
  const path = get(source, 'instancePath') ?? get(source, 'path');
  const steps = isArray(path)
    ? path.map((step) => scalar(step) ?? scalar(get(step, 'key')))
    : `${scalar(path) ?? ''}`.split('/');
  return [...steps, textAt(source, 'params.missingProperty')]
    .filter((step) => step === 0 || step)
    .join('.');
}

function nameOf({ path, rule = 'invalid' }: Problem): string {
  return `${path || 'the input'} (${rule})`;
}

/** zod's `received` is a type for one rule, and the value for another. */
function isTypeName(value: unknown): boolean {
  return (
    typeof value === 'string' &&
    /^(?:undefined|null|string|number|boolean|object|array|nan)$/i.test(value)
  );
}
