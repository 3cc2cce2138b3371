import { get, hasOwn, isArray, isObject, keysOf } from './inspect.js';

/** What an option must be: a test, and the words that finish "must be …". */
export type Rule = readonly [
  accepts: (value: unknown) => boolean,
  expected: string,
  nested?: object,
];

/** One rule for each option. */
export type Rules<Options> = { readonly [Name in keyof Options]-?: Rule };

export const FUNCTION: Rule = [(value) => typeof value === 'function', 'a function'];
export const BOOLEAN: Rule = [(value) => typeof value === 'boolean', 'true or false'];
export const TEXT: Rule = [
  (value) => typeof value === 'string' && value !== '',
  'a non-empty string',
];
export const OBJECT: Rule = [isRecord, 'an object'];

export function wholeNumber(min: number): Rule {
  return [
    (value) => value === Infinity || (Number.isInteger(value) && (value as number) >= min),
    `a whole number, ${min} or more`,
  ];
}

export function listOf(accepts: (item: unknown) => boolean, items: string): Rule {
  return [(value) => isArray(value) && value.every(accepts), `an array of ${items}`];
}

/** A feature that is switched on or off, or given settings of its own. */
export function feature<Settings>(settings: Rules<Settings>): Rule {
  return [(value) => typeof value === 'boolean' || isRecord(value), 'false or an object', settings];
}

/** Throws a TypeError that names the first wrong option and says what would be right. */
export function checkOptions<Options>(
  caller: string,
  options: unknown,
  rules: Rules<Options>,
  path = '',
): void {
  const fail = (problem: string): never => {
    throw new TypeError(`Causeline ${caller}: ${problem}.`);
  };
  if (!isRecord(options)) fail('the options must be an object');
  for (const name of keysOf(options)) {
    const value = get(options, name);
    const [accepts, expected, nested] = hasOwn(rules, name)
      ? rules[name as keyof Options]
      : fail(`there is no option "${path}${name}". Use one of: ${keysOf(rules).join(', ')}`);
    if (value === undefined) continue;
    if (!accepts(value)) fail(`the option "${path}${name}" must be ${expected}`);
    if (nested && isObject(value)) checkOptions(caller, value, nested, `${path}${name}.`);
  }
}

function isRecord(value: unknown): boolean {
  return isObject(value) && !isArray(value);
}
