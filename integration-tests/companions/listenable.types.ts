import {
  ListNotifier,
  type Listenable,
  MapNotifier,
  SetNotifier,
  type Subscription,
  ValueNotifier,
  combineLatest,
} from 'causeline/listenable';
import { useSyncExternalStore } from 'react';
import { expectTypeOf } from 'vitest';

const count = new ValueNotifier(0, { equals: (a, b) => a.toFixed() === b.toFixed() });
const name = new ValueNotifier<string | undefined>(undefined);
const list = new ListNotifier([1]);
const map = new MapNotifier([['a', 1]]);
const set = new SetNotifier(['a']);

count.value = 1;
count.listen((value, subscription) => {
  expectTypeOf(value).toEqualTypeOf<number>();
  expectTypeOf(subscription).toEqualTypeOf<Subscription>();
});
// @ts-expect-error The value keeps its type.
count.value = 'one';
// @ts-expect-error There are three modes.
void new ValueNotifier(0, { mode: 'never' });

// Derived values are inferred, and cannot be written.
expectTypeOf(count.map(String).debounce(1).defer().value).toEqualTypeOf<string>();
expectTypeOf(name.select((text) => text?.length).value).toEqualTypeOf<number | undefined>();
expectTypeOf(name.where((text) => text !== undefined, '').value).toEqualTypeOf<string>();
expectTypeOf(count.where((n) => n > 0, null).value).toEqualTypeOf<number | null>();
expectTypeOf(count.mergeWith(name, set.map(Boolean)).value).toEqualTypeOf<
  number | string | undefined | boolean
>();
expectTypeOf(combineLatest(count, name, list).value).toEqualTypeOf<
  readonly [number, string | undefined, readonly number[]]
>();
expectTypeOf(combineLatest(...Array.of(count)).value).toEqualTypeOf<readonly number[]>();
// @ts-expect-error A derived value is read-only.
count.map(String).value = '';
// @ts-expect-error Only listenables can be combined.
combineLatest(count, 1);

export const wider: Listenable<number | string> = count;
// @ts-expect-error A listenable does not narrow.
export const narrower: Listenable<string> = name;

// The values of collections are read-only.
expectTypeOf(list.value).toEqualTypeOf<readonly number[]>();
expectTypeOf(map.value).toEqualTypeOf<ReadonlyMap<string, number>>();
expectTypeOf(set.value).toEqualTypeOf<ReadonlySet<string>>();
expectTypeOf(list.transaction(() => list.pop())).toEqualTypeOf<number | undefined>();
// @ts-expect-error A collection is written through its methods.
list.value = [];
// @ts-expect-error A set has no equality of its own.
void new SetNotifier([1], { equals: Object.is });

expectTypeOf(useSyncExternalStore(list.subscribe, list.getSnapshot)).toEqualTypeOf<
  readonly number[]
>();
