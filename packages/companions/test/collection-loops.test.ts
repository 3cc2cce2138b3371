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

// The number is the most steps that the loop may take.
test.each<[string, number, (go: () => boolean) => void]>([
  ...[1, 2].map((listeners): [string, number, (go: () => boolean) => void] => [
    `a list that ${listeners} of its listeners push to`,
    60_000,
    (go) => {
      const list = new List();
      upTo(listeners).forEach(() => list.listen(() => go() && list.push(1)));
      list.push(1);
    },
  ]),
  [
    'a map whose listener adds to it',
    8000,
    (go) => {
      const table = new Table();
      table.listen(() => go() && table.set(table.size, 1));
      table.set(0, 1);
    },
  ],
  [
    'a large list whose listener edits it',
    1100,
    (go) => {
      const list = new List(upTo(300_000));
      list.listen(() => go() && list.swap(0, 1));
      list.notify();
    },
  ],
  [
    'a list that is pushed to by an async listener',
    25_000,
    (go) => {
      const list = new List();
      list.listen(() => pause().then(() => go() && list.push(1)));
      list.push(1);
    },
  ],
  [
    'a list that two async listeners push to',
    20_000,
    (go) => {
      const list = new List();
      upTo(2).forEach(() => list.listen(() => pause().then(() => go() && list.push(1))));
      list.push(1);
    },
  ],
  [
    'a value and a list that write to each other',
    25_000,
    (go) => {
      const [count, list] = [new ValueNotifier(0), new List()];
      count.listen(() => go() && list.push(1));
      list.listen(() => count.value++);
      count.value++;
    },
  ],
])('%s is stopped within %i steps', async (_, steps, ignite) => {
  const reports = startReporter();
  const fuel = createFuel(steps);
  ignite(fuel.go);
  expect(await fuel.isLeftAtRest()).toBe(true);
  expect(loopsIn(await reports())).toHaveLength(1);
});

describe('work on a collection that ends by itself is not stopped', () => {
  test('a listener that fills a list with 20,000 items', async () => {
    const reports = startReporter();
    const list = new List();
    list.listen(() => list.length < 20_000 && list.push(1));
    list.push(1);
    expect([list.length, await reports()]).toEqual([20_000, []]);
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
