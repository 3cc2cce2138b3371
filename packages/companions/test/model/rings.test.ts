import { command, configureCommands } from '@causeline/command';
import { createFailures } from '@causeline/failures';
import { type Listenable, ValueNotifier } from '@causeline/listenable';
import { createLocator } from '@causeline/locator';
import { fail } from '@causeline/result';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { createFuel, loopsIn } from '../fuel.js';
import { SERVICE, keyOf, reportsOf } from './app.js';

// The real guard, with every limit cut to a hundredth so that many rings can be tried.
vi.mock('@causeline/companions-base', async (load) => {
  const base = await load();
  class LoopGuard extends base.LoopGuard {
    constructor(limits) {
      super({ ...limits, maxSteps: limits.maxSteps / 100 });
    }
  }
  return { ...base, LoopGuard };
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
      const fuel = createFuel(10_000);
      const reports = await reportsOf(async () => {
        const last: Step = () => fuel.go() && (isClosedByDisposer ? dispose(first) : first());
        const first = names.reduce((next, name) => hops[name](next), last);
        first();
        expect(await fuel.isLeftAtRest()).toBe(true);
      });
      expect(loopsIn(reports)).toHaveLength(1);
    }),
    // A ring that is not stopped burns all its fuel, which makes shrinking slow.
    { numRuns: Math.ceil(fc.readConfigureGlobal().numRuns! / 2), endOnFailure: true },
  );
});
