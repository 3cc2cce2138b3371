// Apps that are put together at random from all five companions, each checked against one rule.

import { command, configureCommands } from '@causeline/command';
import { type Report, capture } from '@causeline/core';
import { type CoreOptions, start } from '@causeline/core/for-hosts';
import { createFailures } from '@causeline/failures';
import { ListNotifier, type Listenable, ValueNotifier, combineLatest } from '@causeline/listenable';
import { createLocator, token } from '@causeline/locator';
import { attempt, fail } from '@causeline/result';
import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { settled } from '../command/test/fixture.js';
import { createFuel, loopsIn } from './fuel.js';

afterEach(() => void vi.useRealTimers());

const SERVICE = token<unknown>('Service');
const keyOf = <T extends object>(table: T) =>
  fc.constantFrom(...(Object.keys(table) as (keyof T)[]));

async function reportsOf(app: () => Promise<unknown>, options?: CoreOptions): Promise<Report[]> {
  const reports: Report[] = [];
  const adapter = { name: 'test', send: (report: Report) => void reports.push(report) };
  const reporter = start({ ...options, adapters: [adapter] }, { install: () => () => {} });
  try {
    await app();
    await settled();
  } finally {
    configureCommands({});
    await reporter.close();
  }
  return reports;
}

test('one failure gives one whole report, or reports that are linked', async () => {
  class Offline extends Error {}
  type Work = () => Promise<unknown>;
  const failures = createFailures();

  const runCommand = (route: 'local' | 'global' | 'both') => (work: Work) => async () => {
    const action = command((_, _secret: string) => work(), {
      name: route,
      errorFilter: () => route,
    });
    action.errors.listen((failure) => failures.handle(failure));
    const outcome = await action.runAsync('hunter2');
    action.dispose();
    throw outcome;
  };
  /** Each takes work that fails, and gives work that fails because of it. */
  const hops = {
    layer: (work: Work, at: number) => () => attempt(work).push(`LAYER_${at}`).getOrThrow(),
    attach: (work: Work, at: number) => () => attempt(work).attach({ at }).getOrThrow(),
    local: runCommand('local'),
    global: runCommand('global'),
    both: runCommand('both'),
    handle: (work: Work) => () => work().catch((error) => Promise.reject(failures.handle(error))),
    factory: (work: Work) => () => {
      const [locator, needed] = [createLocator(), token('Needed')];
      locator.registerAsyncSingleton(needed, work);
      locator.registerLazySingleton(SERVICE, ({ get }) => get(needed));
      return locator.getAsync(SERVICE);
    },
    disposer: (work: Work) => () => {
      const locator = createLocator();
      locator.registerSingleton(SERVICE, 1, { dispose: () => attempt(work) });
      return locator.dispose();
    },
  };
  const ends = {
    capture: (work: Work) => work().catch(capture),
    handle: (work: Work) => work().catch(failures.handle),
    command: (work: Work) => command(() => attempt(work), { name: 'last' }).runAsync(),
    async listener(work: Work) {
      const source = new ValueNotifier(0, { async: true });
      source.where(Boolean, 0).listen(() => attempt(work));
      source.value = 1;
    },
  };

  const way = fc.array(keyOf(hops), { maxLength: 5 });
  await fc.assert(
    fc.asyncProperty(way, keyOf(ends), fc.boolean(), async (names, end, isIgnored) => {
      const root: Work = () => Promise.reject(new Offline('root'));
      const work = names.reduce((inner, name, at) => hops[name](inner, at), root);
      const reports = await reportsOf(
        () => {
          configureCommands({ onError: (failure) => failures.handle(failure) });
          return ends[end](work);
        },
        { rateLimit: false, ignore: isIgnored ? [Offline] : [] },
      );

      const layers = names.flatMap((name, at) => (name === 'layer' ? [`LAYER_${at}`] : []));
      if (isIgnored && layers.length === 0) return void expect(reports).toEqual([]);
      const chains = reports.map(({ links }) => links.map(({ message }) => message));
      expect(chains.at(-1)).toEqual(expect.arrayContaining(layers));
      for (const [at, { earlierIds }] of reports.entries()) {
        expect(chains[at]!.at(-1)).toBe('root');
        if (at > 0) expect(earlierIds).toContain(reports[at - 1]!.id);
      }
      // Only a further layer or wrapper is news. Handing a failure on is not.
      const news = [...names, end].filter((name) => !/^(local|handle|capture)$/.test(name));
      expect(reports.length).toBeLessThanOrEqual(news.length + 1);
      expect(JSON.stringify(reports)).not.toContain('hunter2');
    }),
  );
});

test('a ring of callbacks is stopped and reported', async () => {
  type Step = () => unknown;
  const through =
    (derive: (source: ValueNotifier<number>) => Listenable<unknown>, async = false) =>
    (next: Step) => {
      const source = new ValueNotifier(0, { async });
      derive(source).listen(next);
      return () => void source.value++;
    };
  const nextOf = new Map<string, Step>();
  /** Each takes the next step of the ring, and gives a step that leads to it. */
  const hops = {
    where: through((source) => source.where(Boolean, 0), true),
    mergeWith: through((source) => source.defer().mergeWith(new ValueNotifier(0))),
    trigger(next: Step) {
      const [source, action] = [new ValueNotifier(0), command(async () => {}, { name: 'load' })];
      action.runOn(source);
      action.state.listen(({ status }) => status === 'success' && next());
      return () => void source.value++;
    },
    errors(next: Step) {
      const action = command(async () => fail('NO'), { name: 'save' });
      action.errors.listen(next);
      return action.run;
    },
    onError(next: Step) {
      configureCommands({ onError: (_, name) => nextOf.get(name)!() });
      const name = `send ${nextOf.size}`;
      nextOf.set(name, next);
      return command(async () => fail('NO'), { name }).run;
    },
    failures(next: Step) {
      const failures = createFailures();
      failures.register(() => true, { kind: 'logical' });
      failures.onFailure(() => Promise.resolve().then(next));
      return () => void failures.handle('again');
    },
  };
  const dispose = (disposer: Step): void => {
    const locator = createLocator();
    locator.registerSingleton(SERVICE, 1, { dispose: disposer });
    void locator.dispose();
  };

  const rings = fc.array(keyOf(hops), { minLength: 1, maxLength: 3 });
  await fc.assert(
    fc.asyncProperty(rings, fc.boolean(), async (names, isClosedByDisposer) => {
      const fuel = createFuel();
      const reports = await reportsOf(async () => {
        const last: Step = () => fuel.go() && (isClosedByDisposer ? dispose(first) : first());
        const first = names.reduce((next, name) => hops[name](next), last);
        first();
        expect(await fuel.isLeftAtRest()).toBe(true);
      });
      expect(loopsIn(reports)).toHaveLength(1);
    }),
    // Each case takes thousands of steps, which also makes shrinking too slow.
    { numRuns: Math.ceil(fc.readConfigureGlobal().numRuns! / 10), endOnFailure: true },
  );
});

/** A listenable beside its model, which is updated by plain rules after each write. */
interface Node {
  readonly real: Listenable<number>;
  readonly roots: readonly number[];
  readonly update?: (self: Node) => number | undefined;
  value: number;
  changedAt: number;
}

const isEven = (value: number) => value % 2 === 0;
const OPERATORS = {
  select: (a: Node) => ({
    real: a.real.select((value) => value % 3),
    sources: [a],
    update: (self: Node) => (a.value % 3 === self.value ? undefined : a.value % 3),
  }),
  where: (a: Node) => ({
    // NaN stands for a half-finished value, which would stay if it were let in.
    real: a.real.where((value) => isEven(value) || Number.isNaN(value), 0),
    sources: [a],
    update: () => (isEven(a.value) ? a.value : undefined),
  }),
  defer: (a: Node) => ({ real: a.real.defer(), sources: [a], update: () => a.value }),
  mergeWith: (a: Node, b: Node) => ({
    real: a.real.mergeWith(b.real),
    sources: [a, b],
    update: () => (b.changedAt > a.changedAt ? b : a).value,
  }),
  combineLatest: (a: Node, b: Node) => ({
    real: combineLatest(a.real, b.real).map(([x, y]) => x + y),
    sources: [a, b],
    update: () => a.value + b.value,
  }),
};

test('no listener is left with a stale value, or hears a half-finished one', async () => {
  const [SYNC, ASYNC, LIST, COMMAND] = [0, 1, 2, 3];
  const ears = fc.constantFrom('none', 'direct', 'debounced');
  const shapes = fc.array(fc.tuple(keyOf(OPERATORS), fc.nat(), fc.nat(), ears), { maxLength: 10 });
  const acts = fc.constantFrom(
    'write',
    'write',
    'write',
    'transaction',
    'run',
    'settle',
    'dispose',
  );
  const scripts = fc.array(fc.tuple(acts, fc.nat(3), fc.nat(9)), { maxLength: 25, size: 'max' });
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });

  await fc.assert(
    fc.asyncProperty(shapes, scripts, async (shape, script) => {
      const notifiers = [new ValueNotifier(0), new ValueNotifier(0, { async: true })];
      const list = new ListNotifier([0]);
      const action = command(({ onUndo }) => (onUndo(async () => {}), new Promise(() => {})), {
        name: 'load',
      });
      const owners = [...notifiers, list, action].map((owner) => {
        const locator = createLocator();
        locator.registerSingleton(SERVICE, owner, { dispose: () => owner.dispose() });
        return locator;
      });
      const disposed = new Set<number>();
      const nodes: Node[] = [
        ...notifiers,
        list.map(([first]) => first!),
        action.isRunning.map(Number),
      ].map((real, at) => ({ real, roots: [at], value: 0, changedAt: 0 }));

      const listeners: { node: Node; last: number; isDebounced: boolean }[] = [];
      const faults: string[] = [];
      const isOver = ({ roots }: Node) => roots.every((root) => disposed.has(root));
      const sourcesOf = new Map<Node, Node[]>();
      for (const [name, left, right, ear] of shape) {
        const { real, sources, update } = OPERATORS[name](
          nodes[left % nodes.length]!,
          nodes[right % nodes.length]!,
        );
        const node = {
          real,
          update,
          roots: sources.flatMap(({ roots }) => roots),
          value: 0,
          changedAt: 0,
        };
        sourcesOf.set(node, sources);
        nodes.push(node);
        if (ear === 'none') continue;
        const listener = { node, last: 0, isDebounced: ear === 'debounced' };
        listeners.push(listener);
        (listener.isDebounced ? real.debounce(10) : real).listen((value) => {
          if (Number.isNaN(value)) faults.push('half-finished');
          if (listener.isDebounced && isOver(node)) faults.push('fired after disposal');
          listener.last = value;
        });
      }

      let clock = 0;
      const seenAt = new Map<Node, number>();
      function model(root: number, value: number, { isHeld = false, isForced = false } = {}): void {
        if (nodes[root]!.value === value && !isForced) return;
        Object.assign(nodes[root]!, { value, changedAt: ++clock });
        for (const [node, sources] of sourcesOf) {
          const latest = Math.max(...sources.map(({ changedAt }) => changedAt));
          if (latest <= (seenAt.get(node) ?? 0) || (isHeld && node.roots.includes(LIST))) continue;
          seenAt.set(node, clock);
          const next = node.update!(node);
          if (next !== undefined) Object.assign(node, { value: next, changedAt: latest });
        }
      }
      async function check(): Promise<void> {
        await settled();
        vi.runAllTimers();
        // A debounce or an async notifier that is disposed drops what it had yet to announce.
        const live = listeners.filter(
          ({ node, isDebounced }) => !isOver(node) || !(isDebounced || node.roots.includes(ASYNC)),
        );
        expect([faults, live.map(({ last }) => last)]).toEqual([
          [],
          live.map(({ node }) => node.value),
        ]);
      }

      for (const [act, target, value] of script) {
        const root =
          act === 'transaction'
            ? LIST
            : act === 'run'
              ? COMMAND
              : act === 'write'
                ? target % 2
                : target;
        if (act === 'settle') await check();
        else if (disposed.has(root)) continue;
        else if (act === 'write') model(root, (notifiers[root]!.value = value));
        else if (act === 'run') model(COMMAND, (action.run(), 1));
        else if (act === 'dispose') {
          // The locator disposes in a microtask, by when an async notifier would have notified.
          if (root === ASYNC) notifiers[ASYNC]!.dispose();
          await owners[root]!.dispose();
          await settled();
          if (root === COMMAND) model(COMMAND, 0);
          disposed.add(root);
        } else {
          const other = target % 2 ? ASYNC : SYNC;
          list.transaction(() => {
            list.set(0, NaN);
            if (!disposed.has(other))
              model(other, (notifiers[other]!.value = value), { isHeld: true });
            for (const { node } of listeners) node.real.getSnapshot();
            list.set(0, value);
          });
          model(LIST, value, { isForced: true });
        }
      }
      await check();
    }),
  );
});
