import { command, configureCommands } from '@causeline/command';
import { capture } from '@causeline/core';
import { createFailures } from '@causeline/failures';
import { ValueNotifier } from '@causeline/listenable';
import { createLocator, token } from '@causeline/locator';
import { attempt } from '@causeline/result';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SERVICE, keyOf, reportsOf } from './app.js';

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

      // An ignored error is news again once the app has put a layer of its own on it.
      const heeded = [...names, end].slice(isIgnored ? names.indexOf('layer') : 0);
      const isDropped = isIgnored && !names.includes('layer');
      expect(reports.length === 0).toBe(isDropped);
      expect(reports.length).toBeLessThanOrEqual(mostReports(heeded));

      const layers = names.flatMap((name, at) => (name === 'layer' ? [`LAYER_${at}`] : []));
      const chains = reports.map(({ links }) => links.map(({ message }) => message));
      expect(chains.at(-1)?.filter((text) => text.startsWith('LAYER_')) ?? []).toEqual(
        layers.reverse(),
      );
      expect(chains.filter((chain) => chain.at(-1) !== 'root')).toEqual([]);
      const unlinked = reports
        .slice(1)
        .filter(({ earlierIds }, at) => !earlierIds?.includes(reports[at]!.id));
      expect(unlinked).toEqual([]);
      expect(JSON.stringify(reports)).not.toContain('hunter2');
    }),
  );
});

/** Only a further layer or wrapper is news. Handing a failure on is not. */
function mostReports(way: readonly string[]): number {
  let [count, isNews] = [0, true];
  for (const name of way) {
    isNews ||= !/^(local|handle|capture)$/.test(name);
    if (/^(layer|attach|factory|disposer)$/.test(name)) continue;
    if (isNews) count++;
    isNews = false;
  }
  return count;
}
