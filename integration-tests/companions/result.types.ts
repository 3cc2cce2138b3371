import {
  AsyncResult,
  type ErrorOf,
  type Result,
  type ValueOf,
  all,
  attempt,
  fail,
  gen,
  isResult,
  ok,
} from 'causeline/result';
import { expectTypeOf } from 'vitest';

declare const user: Result<{ id: number }, 'NO_USER'>;
declare const price: Result<number, RangeError>;
declare const stock: AsyncResult<boolean, 'OFFLINE'>;

// A result narrows, and a switch over its error is exhaustive.
export function describe(result: Result<number, 'A' | { code: 'B' }>): string {
  switch (result.ok) {
    case true:
      return result.value.toFixed();
    case false:
      return result.error === 'A' ? 'a' : result.error.code;
  }
}
// @ts-expect-error The value is out of reach until `ok` has been tested.
void user.value;
// @ts-expect-error A result is read-only.
ok(1).value = 2;

// What a function with several exits infers is as good as a declared Result.
function parse(text: string) {
  if (text === '') return fail('EMPTY');
  if (text.length > 9) return fail({ code: 'LONG' });
  return ok(Number(text));
}
type ParseError = 'EMPTY' | { readonly code: 'LONG' };
expectTypeOf(parse('').map(String)).toEqualTypeOf<Result<string, ParseError>>();
expectTypeOf<ValueOf<ReturnType<typeof parse>>>().toEqualTypeOf<number>();
expectTypeOf<ErrorOf<ReturnType<typeof parse>>>().toEqualTypeOf<ParseError>();

export const nothing: Result<void, never> = ok();
export const mutable: Result<void, { issues: string[] }> = fail({ issues: ['a'] });
export const wider: AsyncResult<unknown, string> = stock;
export function generic<T, E>(result: Result<T, E>): Result<T[], E> {
  return result.map((value) => [value]).attach({ generic: true });
}

expectTypeOf(user.flatMap(() => price)).toEqualTypeOf<Result<number, 'NO_USER' | RangeError>>();
expectTypeOf(price.push('TOP')).toEqualTypeOf<Result<number, 'TOP'>>();
expectTypeOf(price.mapError((error) => error.message)).toEqualTypeOf<Result<number, string>>();
expectTypeOf(price.flatMapError(() => parse(''))).toEqualTypeOf<Result<number, ParseError>>();
expectTypeOf(price.swap()).toEqualTypeOf<Result<RangeError, number>>();
expectTypeOf(price.recover(String).value).toEqualTypeOf<number | string>();
expectTypeOf(price.getOrNull()).toEqualTypeOf<number | null>();
expectTypeOf(price.fold(Boolean, String)).toEqualTypeOf<boolean | string>();
// @ts-expect-error An async step needs an AsyncResult.
price.flatMap(() => stock);

expectTypeOf(attempt(() => 1)).toEqualTypeOf<Result<number>>();
expectTypeOf(attempt(async () => 1)).toEqualTypeOf<AsyncResult<number>>();
expectTypeOf(attempt(() => JSON.parse('1')).ok).toEqualTypeOf<boolean>();

expectTypeOf(all([price, parse('')])).toEqualTypeOf<
  Result<[number, number], (RangeError | ParseError)[]>
>();
expectTypeOf(all([1, 2].map(() => price))).toEqualTypeOf<Result<number[], RangeError[]>>();
expectTypeOf(AsyncResult.all([price, stock])).toEqualTypeOf<
  AsyncResult<[number, boolean], (RangeError | 'OFFLINE')[]>
>();

expectTypeOf(await stock).toEqualTypeOf<Result<boolean, 'OFFLINE'>>();
expectTypeOf(stock.map(async () => 1).flatMap(async () => price)).toEqualTypeOf<
  AsyncResult<number, 'OFFLINE' | RangeError>
>();
expectTypeOf(stock.flatMapError(() => stock.push('TOP'))).toEqualTypeOf<
  AsyncResult<boolean, 'TOP'>
>();

const total = gen(function* () {
  const { id } = yield* user;
  if (id < 0) return fail('BANNED');
  return id * (yield* price);
});
expectTypeOf(total).toEqualTypeOf<Result<number, 'NO_USER' | 'BANNED' | RangeError>>();

const order = gen(async function* () {
  const count = yield* parse('');
  return ok((yield* stock) ? [count] : []);
});
expectTypeOf(order).toEqualTypeOf<AsyncResult<number[], ParseError | 'OFFLINE'>>();

declare const anything: unknown;
if (isResult(anything)) expectTypeOf(anything).toEqualTypeOf<Result<unknown>>();

// A function that only may return a promise gives either kind of result.
declare const cached: () => number | Promise<number>;
expectTypeOf(attempt(cached)).toEqualTypeOf<Result<number> | AsyncResult<number>>();
expectTypeOf(attempt(() => JSON.parse('1')).ok).toBeBoolean();
export const decode = <T>(text: string): Result<T> => attempt(() => JSON.parse(text) as T);
// @ts-expect-error It has to be awaited first.
export const isDone = <T>(work: () => T | Promise<T>) => attempt(work).ok;

// An interface has no index signature, and is data all the same.
interface Meta {
  id: number;
}
declare const meta: Meta;
user.attach(meta);
stock.attach(meta);
