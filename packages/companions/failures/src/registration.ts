import {
  BOOLEAN,
  OBJECT,
  type Rule,
  type Rules,
  TEXT,
  getText,
  isThenable,
} from '@causeline/core/base';
import { guarded } from './guarded.js';
import type { FailuresOptions, Registration } from './types.js';

export const DESCRIPTOR: Rule = [
  (value) => getText(value, 'title') !== undefined && getText(value, 'description') !== undefined,
  '{ title, description }',
];

export const STRING: Rule = [(value) => typeof value === 'string', 'a string'];

export const REGISTRATION_RULES: Rules<Registration> = {
  kind: [(value) => value === 'exception' || value === 'logical', "'exception' or 'logical'"],
  summary: /* @__PURE__ */ orFunction(STRING),
  message: /* @__PURE__ */ orFunction(STRING),
  data: /* @__PURE__ */ orFunction(OBJECT),
  descriptor: /* @__PURE__ */ orFunction(DESCRIPTOR),
  report: BOOLEAN,
};

export const OPTION_RULES: Rules<FailuresOptions> = {
  locale: /* @__PURE__ */ orFunction(TEXT),
  generic: /* @__PURE__ */ orFunction(DESCRIPTOR),
};

function orFunction([accepts, expected]: Rule): Rule {
  return [(value) => typeof value === 'function' || accepts(value), `${expected}, or a function`];
}

/**
 * Reads a setting that is a value, or a function that gives one. A function that throws, or gives
 * something else, is reported with the `original` failure and counts as not set.
 */
export function read<T>(
  name: string,
  setting: T | ((...args: never[]) => T) | undefined,
  [accepts, expected]: Rule,
  { original, args }: { readonly original: unknown; readonly args: readonly unknown[] },
): T | undefined {
  if (typeof setting !== 'function') return setting;
  return guarded(`The "${name}" function`, original, () => {
    const value = (setting as (...args: unknown[]) => T)(...args);
    if (isThenable(value)) {
      // Were it left to reject, it would end the process.
      Promise.resolve(value).catch(() => {});
    } else if (accepts(value)) return value;
    throw new TypeError(`It must return ${expected}, and not a promise.`);
  });
}
