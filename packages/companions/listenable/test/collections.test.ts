import { isDeepStrictEqual } from 'node:util';
import { describe, expect, test } from 'vitest';
import { ListNotifier, type Listenable, MapNotifier, SetNotifier } from '../src/index.js';
import { heard } from './heard.js';
import fc from 'fast-check';

type Mode = 'change' | 'always' | 'manual';
type Call = readonly [method: string, ...args: unknown[]];
type Methods = Record<string, (...args: unknown[]) => unknown>;

const item = fc.constantFrom(0, 1, 2, 3, NaN, undefined);
const items = fc.array(item, { maxLength: 4 });
const index = fc.oneof(fc.integer({ min: -6, max: 6 }), fc.constantFrom(NaN, -0.5, 1.5, Infinity));
const call = (method: string, ...args: fc.Arbitrary<unknown>[]): fc.Arbitrary<Call> =>
  fc.tuple(fc.constant(method), ...args);
const spread = (calls: fc.Arbitrary<Call>): fc.Arbitrary<Call> =>
  fc.tuple(calls, items).map(([head, rest]) => [...head, ...rest]);

/** An array with the list's own methods, written the plain way. */
class PlainList extends Array<unknown> {
  static override [Symbol.species] = Array;
  set(at: number, value: unknown): void {
    this[this.#existing(at)] = value;
  }
  swap(a: number, b: number): void {
    [this[a], this[b]] = [this[this.#existing(b)], this[this.#existing(a)]];
  }
  remove(value: unknown): boolean {
    const at = this.findIndex((other) => Object.is(other, value));
    if (at >= 0) this.splice(at, 1);
    return at >= 0;
  }
  replace(values: unknown[]): void {
    this.splice(0, Infinity, ...values);
  }
  clear(): void {
    this.length = 0;
  }
  #existing(at: number): number {
    if (!(at in this)) throw new RangeError();
    return at;
  }
}

function outcomeOf(target: object, [method, ...args]: Call): unknown {
  try {
    const returned = (target as Methods)[method]!(...args);
    return returned === target ? undefined : returned;
  } catch (error) {
    return (error as Error).name;
  }
}

describe.each([
  {
    name: 'ListNotifier',
    create: (mode: Mode) => new ListNotifier([], { mode }),
    createModel: () => new PlainList(),
    size: 'length',
    reads: [call('at', index), call('includes', item)],
    writes: [
      ...['push', 'unshift'].map((method) => spread(call(method))),
      ...['pop', 'shift', 'sort', 'reverse', 'clear'].map((method) => call(method)),
      spread(call('splice', index, index)),
      call('splice', index),
      call('set', index, item),
      call('swap', index, index),
      call('remove', item),
      call('replace', items),
    ],
  },
  {
    name: 'MapNotifier',
    create: (mode: Mode) => new MapNotifier([], { mode }),
    createModel: () => new Map(),
    size: 'size',
    reads: [call('get', item), call('has', item)],
    writes: [call('set', item, item), call('set', item, item), call('delete', item), call('clear')],
  },
  {
    name: 'SetNotifier',
    create: (mode: Mode) => new SetNotifier([], { mode }),
    createModel: () => new Set(),
    size: 'size',
    reads: [call('has', item)],
    writes: [call('add', item), call('add', item), call('delete', item), call('clear')],
  },
])('$name', ({ create, createModel, size, reads, writes }) => {
  const step = fc.tuple(fc.oneof(...writes), fc.oneof(...reads));

  test.each<Mode>(['change', 'always', 'manual'])('matches the built-in in %s mode', (mode) => {
    fc.assert(
      fc.property(fc.array(step, { maxLength: 30, size: 'max' }), (steps) => {
        const [real, model] = [create(mode), createModel()];
        const values = heard(real as Listenable<Iterable<unknown>>);
        for (const [write, read] of steps) {
          const [snapshot, before] = [real.value, [...model]];
          const outcome = outcomeOf(model, write);
          const after = [...model];
          const isChange = !isDeepStrictEqual(before, after);
          const isDue = { change: isChange, always: outcome !== 'RangeError', manual: false }[mode];

          expect({
            outcome: outcomeOf(real, write),
            read: outcomeOf(real, read),
            size: Reflect.get(real, size),
            contents: [[...real], [...real.value]],
            announced: values.splice(0).map((value) => [...value]),
            oldSnapshot: [...snapshot],
            isNewSnapshot: mode === 'change' && real.value !== snapshot,
          }).toEqual({
            outcome,
            read: outcomeOf(model, read),
            size: after.length,
            contents: [after, after],
            announced: isDue ? [after] : [],
            oldSnapshot: before,
            isNewSnapshot: mode === 'change' && isChange,
          });
        }
      }),
    );
  });

  test('notifies once for any transaction that changes something, nested or throwing', () => {
    const calls = fc.array(fc.oneof(...writes), { maxLength: 4 });
    fc.assert(
      fc.property(calls, calls, fc.boolean(), (inner, outer, isThrown) => {
        const [real, model] = [create('change'), createModel()];
        const values = heard(real as Listenable<Iterable<unknown>>);
        let isChange = false;
        const apply = (write: Call): void => {
          const before = [...model];
          for (const target of [real, model]) outcomeOf(target, write);
          isChange ||= !isDeepStrictEqual(before, [...model]);
        };
        const work = (): string => {
          real.transaction(() => inner.forEach(apply));
          outer.forEach(apply);
          if (isThrown) throw new SyntaxError();
          return 'done';
        };

        expect(outcomeOf(real, ['transaction', work])).toBe(isThrown ? 'SyntaxError' : 'done');
        expect(values.splice(0).map((value) => [...value])).toEqual(isChange ? [[...model]] : []);
        real.notify();
        expect(values).toHaveLength(1);
      }),
    );
  });
});

test('values are read-only at run time too', () => {
  expect(() => (new ListNotifier([1]).value as number[]).push(2)).toThrow(TypeError);
  expect(() => (new MapNotifier().value as Map<number, number>).set(1, 1)).toThrow('read-only');
  expect(() => (new SetNotifier([1]).value as Set<number>).clear()).toThrow('read-only');
});

test('a collection keeps no link to what it was made from', () => {
  const given = [1];
  const list = new ListNotifier(given);
  given.push(2);
  expect(list.value).toEqual([1]);
});

test('custom equality finds items, and decides what is a change', () => {
  const equals = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();
  const list = new ListNotifier<string>(['a', 'b'], { equals });
  const map = new MapNotifier([[1, 'a']], { equals });
  const [lists, maps] = [heard(list), heard(map)];
  list.set(0, 'A');
  list.replace(['A', 'B']);
  list.remove('B');
  map.set(1, 'A').set(1, 'b');
  expect([lists, list.indexOf('A')]).toEqual([[['a']], 0]);
  expect([maps.length, [...map.keys()], [...map.values()]]).toEqual([1, [1], ['b']]);
  expect(() => new SetNotifier([], { equals } as never)).toThrow('there is no option "equals"');
});

test('in manual mode a transaction notifies only if notify() is called in it', () => {
  const list = new ListNotifier<number>([], { mode: 'manual' });
  const values = heard(list);
  list.transaction(() => list.push(1));
  list.transaction(() => {
    list.notify();
    list.push(2);
  });
  expect(values).toEqual([[1, 2]]);
});

test('inside a transaction, derived values are current and silent', () => {
  const list = new ListNotifier<number>();
  const length = list.select((value) => value.length);
  const lengths = heard(length);
  const inside = list.transaction(() => [list.push(1), length.value, lengths.length]);
  expect([inside, lengths]).toEqual([[1, 1, 0], [1]]);
});

test('a comparison that throws leaves the list as it was', () => {
  const list = new ListNotifier([3, 2, 1]);
  expect(() => list.sort(() => JSON.parse('{'))).toThrow(SyntaxError);
  expect(list.value).toEqual([3, 2, 1]);
});
