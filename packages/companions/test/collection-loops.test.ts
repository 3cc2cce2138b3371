import { ListNotifier, MapNotifier, ValueNotifier } from '@causeline/listenable';
import { describe, expect, test } from 'vitest';
import { startReporter } from '../failures/test/reporter.js';
import { heard } from '../listenable/test/heard.js';
import { createFuel, loopsIn } from './fuel.js';

// These two copy only their size, which keeps the tests quick.
class List extends ListNotifier<number> {
  protected override copy() {
    return { length: this.length } as number[];
  }
}
class Table extends MapNotifier<number, number> {
  protected override copy() {
    return { size: this.size } as Map<number, number>;
  }
}

const pause = () => Promise.resolve();
const upTo = (length: number) => Array.from({ length }, (_, at) => at + 1);

test.each<[string, (go: () => boolean) => void]>([
  ...[1, 2].map((listeners): [string, (go: () => boolean) => void] => [
    `a list that ${listeners} of its listeners push to`,
    (go) => {
      const list = new List();
      upTo(listeners).forEach(() => list.listen(() => go() && list.push(1)));
      list.push(1);
    },
  ]),
  [
    'a map whose listener adds to it',
    (go) => {
      const table = new Table();
      table.listen(() => go() && table.set(table.size, 1));
      table.set(0, 1);
    },
  ],
  [
    'a large list whose listener edits it',
    (go) => {
      const list = new List(upTo(300_000));
      list.listen(() => go() && list.swap(0, 1));
      list.notify();
    },
  ],
  [
    'a list that is pushed to by an async listener',
    (go) => {
      const list = new List();
      list.listen(() => pause().then(() => go() && list.push(1)));
      list.push(1);
    },
  ],
  [
    'a list that two async listeners push to',
    (go) => {
      const list = new List();
      upTo(2).forEach(() => list.listen(() => pause().then(() => go() && list.push(1))));
      list.push(1);
    },
  ],
  [
    'a value and a list that write to each other',
    (go) => {
      const [count, list] = [new ValueNotifier(0), new List()];
      count.listen(() => go() && list.push(1));
      list.listen(() => count.value++);
      count.value++;
    },
  ],
])('%s is stopped and reported', async (_, ignite) => {
  const reports = startReporter();
  const fuel = createFuel();
  ignite(fuel.go);
  expect(await fuel.isLeftAtRest()).toBe(true);
  expect(loopsIn(await reports())).toHaveLength(1);
});

describe('work on a collection that ends by itself is not stopped', () => {
  test('a listener that fills a list with 100,000 items, and is given each value', async () => {
    const reports = startReporter();
    const list = new List();
    list.listen(({ length }) => length < 100_000 && list.push(1));
    list.push(1);
    expect([list.length, await reports()]).toEqual([100_000, []]);
  });

  test('an async listener that fills a list with 30,000 items', async () => {
    const reports = startReporter();
    const list = new List();
    list.listen(({ length }) => pause().then(() => length < 30_000 && list.push(1)));
    list.push(1);
    await createFuel().isLeftAtRest();
    expect([list.length, await reports()]).toEqual([30_000, []]);
  });

  test('a listener that empties a map of 90,000 entries', async () => {
    const reports = startReporter();
    const table = new Table(upTo(90_000).map((key) => [key, 1]));
    table.listen(() => table.delete(table.size));
    table.notify();
    expect([table.size, await reports()]).toEqual([0, []]);
  });

  test("a loop of the app's own that awaits between 40,000 writes", async () => {
    const reports = startReporter();
    const list = new List();
    const lengths = heard(list.map(({ length }) => length));
    while (list.push(1) < 40_000) await pause();
    await createFuel().isLeftAtRest();
    expect([lengths.join(), await reports()]).toEqual([upTo(40_000).join(), []]);
  });

  test.each([
    [5000, 5000],
    [50_000, 6326],
  ])('of %i writes by a listener, %i are heard, ending with the last', async (writes, count) => {
    const reports = startReporter();
    const list = new List();
    list.listen(({ length }) => length === 1 && upTo(writes - 1).forEach((n) => list.push(n)));
    const lengths = heard(list.map(({ length }) => length));
    list.push(1);
    expect([lengths.length, lengths.at(-1), await reports()]).toEqual([count, writes, []]);
  });
});

test('a large collection is copied only for a listener that can see it', () => {
  let copies = 0;
  class Counted extends ListNotifier<number> {
    protected override copy() {
      copies++;
      return super.copy();
    }
  }
  const list = new Counted(upTo(5000));
  list.listen(() => list.length < 30_000 && list.push(1));
  list.push(1);
  expect([list.length, copies]).toEqual([30_000, 1]);

  const lengths: number[] = [];
  list.listen((...given) => lengths.push(given[0].length));
  list.push(1);
  expect([lengths, copies]).toEqual([[30_001], 2]);
});
