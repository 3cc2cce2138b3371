import { command } from '@causeline/command';
import { ListNotifier, type Listenable, ValueNotifier, combineLatest } from '@causeline/listenable';
import { createLocator } from '@causeline/locator';
import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { settled } from '../../command/test/fixture.js';
import { SERVICE, keyOf } from './app.js';

afterEach(() => void vi.useRealTimers());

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
