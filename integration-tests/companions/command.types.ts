import { type Command, type CommandOutcome, command } from 'causeline/command';
import { ValueNotifier } from 'causeline/listenable';
import { type Result, attempt, fail, ok } from 'causeline/result';
import { expectTypeOf } from 'vitest';

const name = 'action';
const save = command(async ({ signal }, id: number, note?: string) => `${id}${note}${signal}`, {
  name,
  ifRestricted: (id, note) =>
    expectTypeOf([id, note] as const).toEqualTypeOf<readonly [number, string | undefined]>(),
  errorFilter: ({ args: [id] }) => (id > 0 ? 'both' : undefined),
});
const length = command((_, text: string) => text.length, { name, initialValue: 0 });
const refresh = command(() => {}, { name });

// Arguments and values are inferred, through promises and results.
expectTypeOf(save).toEqualTypeOf<Command<[id: number, note?: string | undefined], string>>();
expectTypeOf(length.runAsync('a')).toEqualTypeOf<Promise<CommandOutcome<[string], number>>>();
expectTypeOf(length.value).toEqualTypeOf<number>();
expectTypeOf(save.value).toEqualTypeOf<string | undefined>();
const halve = command((_, n: number) => (n % 2 ? fail('ODD') : ok(n / 2)), { name });
expectTypeOf(halve.value).toEqualTypeOf<number | undefined>();
const load = command(() => attempt(async () => ['a']), { name, initialValue: null });
expectTypeOf(load.value).toEqualTypeOf<string[] | null>();
const lookalike = command(() => ({ ok: true as const, value: 1 }), { name });
expectTypeOf(lookalike.value).toEqualTypeOf<{ ok: true; value: number } | undefined>();
// @ts-expect-error An argument is missing.
save.run();
// @ts-expect-error An argument has the wrong type.
save.run('1');
// @ts-expect-error A command has a name.
command(() => {}, {});
// @ts-expect-error Its state cannot be written.
save.state.value = { status: 'idle' };

// The state narrows, and `when` leaves no status out.
const state = save.state.value;
if (state.status === 'success') expectTypeOf(state.value).toEqualTypeOf<string>();
if (state.status === 'failure') expectTypeOf(state.error).toBeUnknown();
expectTypeOf(save.when({ success: ({ value }) => value, otherwise: () => '' })).toBeString();
expectTypeOf(
  save.when({
    idle: () => 0,
    running: ({ args: [id] }) => id,
    success: ({ value }) => value.length,
    failure: () => 0,
    cancelled: () => 0,
  }),
).toBeNumber();
// @ts-expect-error Some statuses have no function, and there is no `otherwise`.
save.when({ idle: () => 0 });

// A trigger's value must do as the arguments.
length.runOn(new ValueNotifier(''));
length.runOn(save);
save.runOn(length);
refresh.runOn(save);
// @ts-expect-error A number is no string.
length.runOn(new ValueNotifier(0));
// @ts-expect-error Nor is the value of this command.
length.runOn(halve);
// @ts-expect-error One value cannot be two arguments.
command((_, a: number, b: number) => a + b, { name }).runOn(length);

// An option that ignores the arguments does not change them.
const guarded = command((_, id: number) => id, { name, ifRestricted: () => {} });
expectTypeOf(guarded.run).parameters.toEqualTypeOf<[number]>();
// @ts-expect-error There is no such option.
command(() => {}, { name, retries: 3 });

// An empty initial value takes the type of the function's.
const titles = command(async () => ['a'], { name, initialValue: [] });
expectTypeOf(titles.value).toEqualTypeOf<string[]>();
titles.value.push('b');
titles.value.includes('b');

// The functions of `when` need not agree, and may still be given one type.
expectTypeOf(
  length.when({ success: ({ value }) => value, failure: () => 'failed', otherwise: () => null }),
).toEqualTypeOf<number | string | null>();
expectTypeOf(save.when<string>({ idle: () => 'a', otherwise: () => 'b' })).toEqualTypeOf<string>();

// The error of a result keeps its type, beside what may be thrown.
declare function find(): Promise<Result<number, 'MISSING' | 'DENIED'>>;
const lookUp = command(find, { name });
expectTypeOf(lookUp.lastFailure!.error).toEqualTypeOf<'MISSING' | 'DENIED' | Error>();
expectTypeOf(halve.errors.value!.error).toEqualTypeOf<'ODD' | Error>();
halve.when({
  failure: ({ error }) => expectTypeOf(error).toEqualTypeOf<'ODD' | Error>(),
  otherwise() {},
});
export const withoutErrorType: Command<[], number> = lookUp;
export const withInitialType: Command<[string], number, number> = length;
