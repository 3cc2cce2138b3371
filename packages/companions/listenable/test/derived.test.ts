import fc from 'fast-check';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { ListNotifier, type Listenable, ValueNotifier, combineLatest } from '../src/index.js';
import { heard } from './heard.js';
import { recordReports } from './reports.js';

const isEven = (value: number): boolean => value % 2 === 0;

describe.each<[string, (source: Listenable<number>) => Listenable<unknown>]>([
  ['map', (source) => source.map((value) => value)],
  ['select', (source) => source.select((value) => value)],
  ['where', (source) => source.where(isEven, -1)],
  ['debounce', (source) => source.debounce(1000)],
  ['defer', (source) => source.defer()],
  ['mergeWith', (source) => new ValueNotifier(0).mergeWith(source)],
  ['combineLatest', (source) => combineLatest(source).map(([value]) => value)],
])('%s', (_, derive) => {
  test('holds its source only while it is listened to', () => {
    const source = new ValueNotifier(0);
    const derived = derive(source);
    const counts = [source.listenerCount];
    const subscriptions = [derived.listen(() => {}), derived.listen(() => {})];
    for (const subscription of subscriptions) {
      counts.push(source.listenerCount);
      subscription.cancel();
    }
    expect([...counts, source.listenerCount]).toEqual([0, 1, 1, 0]);
  });

  test('is current when read before and after it had a listener', () => {
    const source = new ValueNotifier(0, { mode: 'manual' });
    const derived = derive(source).map((value) => value);
    source.value = 2;
    expect(derived.value).toBe(2);
    const subscription = derived.listen(() => {});
    source.value = 4;
    derived.getSnapshot();
    subscription.cancel();
    expect(derived.value).toBe(4);
  });
});

test('map notifies with its source, and select only when its part changes', () => {
  const user = new ValueNotifier({ name: 'a', age: 1 });
  const mapped = heard(user.map(({ name }) => name));
  const selected = heard(user.select(({ name }) => name));
  const compared = heard(
    user.select(
      ({ name }) => [name],
      ([a], [b]) => a === b,
    ),
  );
  user.value = { name: 'a', age: 2 };
  user.value = { name: 'b', age: 2 };
  expect([mapped, selected, compared]).toEqual([['a', 'b'], ['b'], [['b']]]);
});

test('a derived value is computed once a change, and sees an edit in place after notify()', () => {
  const source = new ValueNotifier([1]);
  const transform = vi.fn((items: number[]) => [...items]);
  const copy = source.map(transform);
  new ValueNotifier(0).value = 1;
  expect(copy.value).toBe(copy.value);
  source.value.push(2);
  source.notify();
  expect([copy.value, copy.value, transform.mock.calls.length]).toEqual([[1, 2], [1, 2], 2]);
});

test('where gives the fallback until a value passes, then the latest that did', () => {
  const source = new ValueNotifier(1);
  const even = source.where(isEven, 'none');
  const values = heard(even);
  source.value = 3;
  expect(even.value).toBe('none');
  source.value = 4;
  source.value = 5;
  expect([even.value, values]).toEqual([4, [4]]);
});

test('defer is current at once, and notifies once, later', async () => {
  const source = new ValueNotifier(0);
  const deferred = source.defer();
  const values = heard(deferred);
  source.value = 1;
  source.value = 2;
  expect([deferred.value, values]).toEqual([2, []]);
  await Promise.resolve();
  expect(values).toEqual([2]);
});

test('mergeWith starts as its receiver, then follows the last to change, listened to or not', () => {
  const [a, b] = [new ValueNotifier('a0'), new ValueNotifier('b0')];
  b.value = 'b1';
  const merged = a.mergeWith(b.map((text) => text.toUpperCase()));
  expect(merged.value).toBe('a0');
  b.value = 'b2';
  a.value = 'a1';
  expect(merged.value).toBe('a1');
  const values = heard(merged);
  b.value = 'b3';
  a.value = 'a2';
  expect(values).toEqual(['B3', 'a2']);
});

describe('debounce', () => {
  beforeEach(() => void vi.useFakeTimers());
  afterEach(() => void vi.useRealTimers());

  test('follows once its source has been quiet', () => {
    const [text, page] = [new ValueNotifier(''), new ValueNotifier(1)];
    const queries = heard(combineLatest(text.debounce(100), page));
    text.value = 'a';
    vi.advanceTimersByTime(99);
    text.value = 'ab';
    page.value = 2;
    vi.advanceTimersByTime(99);
    expect(queries).toEqual([['', 2]]);
    vi.advanceTimersByTime(1);
    expect(queries.slice(1)).toEqual([['ab', 2]]);
  });

  test('leaves no timer behind its last listener', () => {
    const text = new ValueNotifier('');
    const subscription = text.debounce(100).listen(() => {});
    text.value = 'a';
    subscription.cancel();
    expect(vi.getTimerCount()).toBe(0);
  });

  test.each([-1, NaN, Infinity, '5'])('refuses %s', (ms) => {
    expect(() => new ValueNotifier(0).debounce(ms as number)).toThrow('pass milliseconds');
  });
});

test('a transform that throws is reported once, throws to readers, and recovers', async () => {
  const reports = recordReports();
  const text = new ValueNotifier('1');
  const parsed = text.select((json): unknown => JSON.parse(json));
  const both = combineLatest(parsed, text);
  const values = heard(both);
  text.value = '{';
  expect(() => both.value).toThrow(SyntaxError);
  text.value = ' 1';
  expect(values).toEqual([[1, ' 1']]);
  expect(await reports()).toMatchObject([{ links: [{ type: 'SyntaxError' }] }]);
});

test('combineLatest refuses what is no listenable', () => {
  expect(() => combineLatest([new ValueNotifier(0)] as never)).toThrow('an argument of its own');
});

test('forty diamonds in a row cost forty steps, not two to the fortieth', () => {
  const source = new ValueNotifier(0);
  let end: Listenable<number> = source;
  for (let step = 0; step < 40; step++) end = combineLatest(end, end).map(([a, b]) => a + b);
  const values = heard(end);
  source.value = 1;
  expect(values).toEqual([2 ** 40]);
});

test('in any graph, a listener hears each change once, and never a mix of old and new', () => {
  const nodes = fc.array(fc.tuple(fc.nat(), fc.nat(), fc.boolean()), { maxLength: 12 });
  const writes = fc.array(fc.tuple(fc.nat(2), fc.nat(9)));
  fc.assert(
    fc.property(nodes, writes, (shape, steps) => {
      const sources = [0, 0, 0].map((value) => new ValueNotifier(value));
      const graph = sources.map((source) => ({
        node: source as Listenable<number>,
        model: () => source.value,
        values: undefined as number[] | undefined,
      }));
      for (const [left, right, isHeard] of shape) {
        const [a, b] = [graph[left % graph.length]!, graph[right % graph.length]!];
        const node = combineLatest(a.node, b.node).select(([x, y]) => (x + 2 * y) % 5);
        const model = (): number => (a.model() + 2 * b.model()) % 5;
        graph.push({ node, model, values: isHeard ? heard(node) : undefined });
      }
      for (const [index, value] of steps) {
        const before = graph.map(({ model }) => model());
        sources[index]!.value = value;
        for (const [at, { node, model, values }] of graph.entries()) {
          const changes = model() === before[at] ? [] : [model()];
          expect([node.value, values?.splice(0)]).toEqual([model(), values && changes]);
        }
      }
    }),
  );
});

describe('when a listener writes', () => {
  test('what is derived hears every value, in step with the listeners of its source', () => {
    const source = new ValueNotifier(0);
    const log: string[] = [];
    source.listen((value) => value > 10 && (source.value = 10));
    const doubled = source.map((value) => value * 2);
    doubled.listen((value) => log.push(`map ${value}`));
    doubled.where((value) => value > 20, 0).listen((value) => log.push(`where ${value}`));
    combineLatest(source, doubled).listen((pair) => log.push(`both ${pair.join()}`));
    source.listen((value) => log.push(`source ${value}`));
    source.value = 15;
    expect(log.join('; ')).toBe(
      'map 30; where 30; both 15,30; source 15; map 20; both 10,20; source 10',
    );
  });

  test('anywhere in a graph, each listener hears every state in order', () => {
    const write = fc.tuple(fc.nat(1), fc.nat(9));
    const reactions = fc.array(fc.tuple(fc.nat(4), fc.array(write, { maxLength: 3 })));
    fc.assert(
      fc.property(reactions, fc.array(write), (before, writes) => {
        const [a, b] = [new ValueNotifier(0), new ValueNotifier(0)];
        const copy = a.map((value) => value);
        const all = combineLatest(a, copy, b);
        const nodes: Listenable<unknown>[] = [a, b, copy, all, a.mergeWith(b)];
        const states: number[][] = [];
        const written: number[] = [];
        const apply = ([index, value]: [number, number]): void => {
          const source = index ? b : a;
          if (source.value === value) return;
          states.push(index ? [a.value, a.value, value] : [value, value, b.value]);
          written.push(value);
          source.value = value;
        };
        for (const [index, own] of before) {
          const left = [...own];
          nodes[index]!.listen(() => left.splice(0, 2).forEach(apply));
        }
        const [ofA, , ofCopy, ofAll, ofMerged] = nodes.map(heard);
        writes.forEach(apply);
        expect([ofCopy, ofAll, ofMerged]).toEqual([ofA, states, written]);
      }),
    );
  });

  test('without end through a derived value, that is reported once', async () => {
    const reports = recordReports();
    const source = new ValueNotifier(0);
    source.map((value) => value + 1).listen((next) => (source.value = next));
    source.value = 1;
    expect(await reports()).toMatchObject([{ occurrences: 1, links: [{ type: 'RangeError' }] }]);
  });
});

test('mergeWith, while listened to, passes over writes that a select or where drops', () => {
  const [a, b] = [new ValueNotifier(1), new ValueNotifier(0)];
  const selected = heard(a.select((value) => value > 0).mergeWith(b));
  const passed = heard(a.where((value) => value === -1, 0).mergeWith(b));
  a.value = -1;
  b.value = 7;
  a.value = -2;
  expect([selected, passed]).toEqual([
    [false, 7],
    [-1, 7],
  ]);
});

describe('over an async notifier', () => {
  test('mergeWith goes by the order of the writes, and not of the notifications', async () => {
    const [a, b] = [new ValueNotifier(0, { async: true }), new ValueNotifier('', { async: true })];
    const values = heard(a.select((value) => value > 0).mergeWith(b));
    a.value = 1;
    b.value = 'last';
    a.value = 2;
    await Promise.resolve();
    expect(values).toEqual(['last']);
  });

  test('where sees a value that passes and is replaced before the notification', async () => {
    const source = new ValueNotifier(1, { async: true });
    const values = heard(source.where(isEven, 0));
    source.value = 2;
    source.value = 3;
    await Promise.resolve();
    expect(values).toEqual([2]);
  });
});

describe('during a transaction', () => {
  test('what derives from the collection waits for the end, and nothing else does', () => {
    const [list, page] = [new ListNotifier<number>(), new ValueNotifier(0)];
    const [both, pages] = [heard(combineLatest(list, page)), heard(page.map((value) => value))];
    list.transaction(() => {
      list.push(1);
      page.value = 5;
      expect([both, pages]).toEqual([[], [5]]);
      list.push(2);
    });
    list.transaction(() => (page.value = 6));
    expect(both).toEqual([
      [[1, 2], 5],
      [[1, 2], 6],
    ]);
  });

  test('a half-finished value that is read leaves no trace', () => {
    const list = new ListNotifier<number>();
    const single = list.where(({ length }) => length === 1, 'none');
    const isOdd = list.select(({ length }) => length % 2 === 1);
    const values = [heard(single), heard(isOdd)];
    list.transaction(() => {
      list.push(1);
      expect([single.value, isOdd.value]).toEqual([[1], true]);
      list.push(2);
    });
    expect([single.value, values]).toEqual(['none', [[], []]]);
  });
});

describe('when a source is disposed', () => {
  beforeEach(() => void vi.useFakeTimers());
  afterEach(() => void vi.useRealTimers());

  test('its debounce does not fire, and holds no timer', () => {
    const text = new ValueNotifier('');
    const debounced = text.map((value) => value).debounce(100);
    const values = heard(debounced);
    text.value = 'a';
    text.dispose();
    expect([vi.getTimerCount(), values, debounced.value]).toEqual([0, [], '']);
  });

  test('what has another source agrees with its listeners', () => {
    const [a, b] = [new ValueNotifier(0, { async: true }), new ValueNotifier(0)];
    const all = combineLatest(a, b.debounce(100), new ValueNotifier(0));
    const values = heard(all);
    a.value = b.value = 1;
    a.dispose();
    b.dispose();
    vi.runAllTimers();
    expect([values, all.value]).toEqual([[[1, 0, 0]], [1, 0, 0]]);
  });

  test('a debounce that has another source still fires', () => {
    const [a, b] = [new ValueNotifier(0), new ValueNotifier(0)];
    const values = heard(combineLatest(a, b).debounce(100));
    b.value = 1;
    a.dispose();
    vi.runAllTimers();
    expect(values).toEqual([[0, 1]]);
  });

  test('by a listener, the others still hear what was written before', () => {
    const source = new ValueNotifier(0);
    source.listen(() => {
      source.value = 2;
      source.dispose();
    });
    const values = heard(source.map((value) => value));
    source.value = 1;
    source.value = 3;
    expect([values, source.listenerCount]).toEqual([[1, 2], 0]);
  });
});
