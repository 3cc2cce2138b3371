import { TraceableException } from '@causeline/core';
import { OBJECT, checkOptions, get, isError, put, safely } from '@causeline/core/base';
import { startStackAt, toError } from '@causeline/core/for-companions';
import type { Entry } from './match.js';
import { REGISTRATION_RULES, STRING, read } from './registration.js';
import type { CodedError, Data, Descriptor, Kind } from './types.js';

/** Where a family keeps its registrations, for a registry of any copy of this package. */
const ENTRIES: unique symbol = /* @__PURE__ */ Symbol.for('causeline.family');

/** One row of a table of codes. */
interface Row<Code, Fields> {
  /** `exception` by default. */
  readonly kind?: Kind | undefined;
  /** By default it is `Family.CODE`. */
  readonly summary?: string | undefined;
  /** The error's message, the code by default. A function's parameter declares the code's data. */
  readonly message?: string | ((data: Fields) => string) | undefined;
  /** The text for end users. */
  readonly descriptor?:
    | Descriptor
    | ((error: CodedError<Code, NoInfer<Fields>>, locale: string) => Descriptor)
    | undefined;
  /** Whether `handle` reports it. By default it reports exceptions only. */
  readonly report?: boolean | undefined;
}

interface Given {
  readonly data?: object;
  readonly cause?: unknown;
}

type Member<Table> = { [Code in keyof Table]: CodedError<Code, Table[Code]> };

/** A constructor for each code, and a guard for them all. */
export type Family<Table> = {
  readonly [Code in keyof Table]: unknown extends Table[Code]
    ? (options?: Given) => Member<Table>[Code]
    : (options: { readonly data: Table[Code]; readonly cause?: unknown }) => Member<Table>[Code];
} & {
  /** Whether a value is an error of this family, or has the one code that is given. */
  readonly is: {
    <Code extends keyof Table>(value: unknown, code: Code): value is Member<Table>[Code];
    (value: unknown): value is Member<Table>[keyof Table];
  };
};

/** The union of a family's errors, as in `FailureOf<typeof Payment>`. */
export type FailureOf<F> = F extends { readonly is: (value: unknown) => value is infer E }
  ? E
  : never;

/** Declares a typed family of errors from a table of codes. Pass the family to `register`. */
export function defineFailures<Table>(
  name: string,
  table: { readonly [Code in keyof Table]: Row<Code, Table[Code]> },
): Family<Table>;
export function defineFailures(
  name: string,
  table: Readonly<Record<string, Row<never, never>>>,
): object {
  checkTable(name, table);
  class FamilyError extends TraceableException {}

  // A second argument that is no text is the index that `filter` and its kin pass along.
  const is = (value: unknown, code?: unknown): boolean =>
    safely(() => value instanceof FamilyError) === true &&
    (typeof code !== 'string' || get(value, 'code') === code);

  const family = { is };
  const entries: Entry[] = [];
  for (const [code, { message = code, ...row }] of Object.entries(table)) {
    put(family, code, function create(given?: Given): Error {
      // A bare cause, or data outside `data`, is a slip that must not cost the report its content.
      const isBare = !OBJECT[0](given) || isError(toError(given));
      const options: Given = isBare ? { cause: given } : (given ?? {});
      const { cause, data: fields, ...stray } = options;
      const data = { ...stray, ...fields };
      const text = read('message', message, STRING, { original: cause, args: [data] }) ?? code;
      const error = new FamilyError(text, { name, data, ...(cause !== undefined && { cause }) });
      return Object.assign(startStackAt(create, error), { code });
    });
    entries.push({
      test: (value) => is(value, code),
      registration: {
        ...row,
        summary: row.summary ?? `${name}.${code}`,
        data: (error: CodedError<string, Data>) => error.data,
      },
    });
  }
  put(family, ENTRIES, entries, false);
  return Object.freeze(family);
}

/** The registrations of a family, or undefined for any other value. */
export function entriesOf(family: unknown): readonly Entry[] | undefined {
  return get(family, ENTRIES) as readonly Entry[] | undefined;
}

function checkTable(name: unknown, table: object): void {
  if (typeof name !== 'string' || name === '' || !OBJECT[0](table)) {
    throw new TypeError(
      "Causeline defineFailures: pass a name and a table, as in defineFailures('PaymentError', { DECLINED: {} }).",
    );
  }
  const { kind, message, descriptor, report } = REGISTRATION_RULES;
  for (const [code, row] of Object.entries(table)) {
    if (code === 'is') {
      throw new TypeError('Causeline defineFailures: "is" names the guard. Choose another code.');
    }
    checkOptions(`defineFailures, code ${code}`, row, {
      kind,
      summary: STRING,
      message,
      descriptor,
      report,
    });
  }
}
