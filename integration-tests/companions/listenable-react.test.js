import { ListNotifier } from 'causeline/listenable';
import { createElement, useSyncExternalStore } from 'react';
import { renderToString } from 'react-dom/server';
import { expect, test } from 'vitest';
import { closing } from '../support/app.js';
import { launchChromium } from '../support/chromium.js';
import { bundle, serveSite } from '../support/site.js';

const APP = `
  import { command } from 'causeline/command';
  import { ListNotifier, MapNotifier, SetNotifier, ValueNotifier, combineLatest } from 'causeline/listenable';
  import { StrictMode, act, useSyncExternalStore } from 'react';
  import { createRoot } from 'react-dom/client';

  const count = new ValueNotifier(0);
  const list = new ListNotifier(['a']);
  const map = new MapNotifier();
  const set = new SetNotifier();
  const both = combineLatest(count, list).map(([n, items]) => ({ total: n + items.length }));
  const save = command(async () => 'saved', { name: 'save' });
  const sources = { count, list, map, set, both, save: save.state };

  const rendered = new Set();
  function Show({ name }) {
    const value = useSyncExternalStore(sources[name].subscribe, sources[name].getSnapshot);
    rendered.add(name);
    return <p id={name}>{JSON.stringify(value[Symbol.iterator] ? [...value] : value)}</p>;
  }

  const root = createRoot(document.getElementById('root'));
  const page = <StrictMode>{Object.keys(sources).map((name) => <Show key={name} name={name} />)}</StrictMode>;
  Object.assign(window, sources, { IS_REACT_ACT_ENVIRONMENT: true, sources, save, root, page });

  // Gives what each component shows that was rendered because of a change.
  window.after = async (change) => {
    rendered.clear();
    await act(async () => change());
    return Object.fromEntries([...rendered].map((name) => [name, JSON.parse(document.getElementById(name).textContent)]));
  };
`;

test('React renders what changed and nothing else, and lets go when unmounted', async () => {
  // Only the development build warns of a snapshot that is not stable.
  const script = await bundle(APP, { define: { 'process.env.NODE_ENV': '"development"' } });
  const page = await closing(await launchChromium()).newPage();
  const complaints = [];
  page.on('console', (message) => message.type() === 'error' && complaints.push(message.text()));
  page.on('pageerror', (error) => complaints.push(error.message));
  await page.goto(await serveSite({ 'app.js': script, 'favicon.ico': '' }));
  const after = (change) => page.evaluate(`after(() => { ${change} })`);
  const listeners = () => page.evaluate('Object.values(sources).map((one) => one.listenerCount)');

  expect(await after('root.render(page)')).toEqual({
    count: 0,
    list: ['a'],
    map: [],
    set: [],
    both: { total: 1 },
    save: { status: 'idle' },
  });
  expect(await listeners()).toEqual([2, 2, 1, 1, 1, 1]);
  expect(await after('count.value = 5')).toEqual({ count: 5, both: { total: 6 } });
  expect(await after('list.transaction(() => { list.push("b"); list.swap(0, 1) })')).toEqual({
    list: ['b', 'a'],
    both: { total: 7 },
  });
  expect(await after('map.set("k", { n: 1 }); set.add(2)')).toEqual({
    map: [['k', { n: 1 }]],
    set: [2],
  });
  expect(await after('count.value = 5; list.set(0, "b"); set.add(2)')).toEqual({});
  expect(await after('map.get("k").n++; map.notify()')).toEqual({ map: [['k', { n: 2 }]] });
  expect(await after('save.run()')).toEqual({
    save: { status: 'success', args: [], value: 'saved' },
  });

  await after('root.unmount()');
  expect([await listeners(), complaints]).toEqual([[0, 0, 0, 0, 0, 0], []]);
});

test('React renders a collection on the server, and holds on to nothing', () => {
  const list = new ListNotifier(['a', 'b']);
  const Items = () =>
    useSyncExternalStore(list.subscribe, list.getSnapshot, list.getSnapshot).join();
  expect([renderToString(createElement(Items)), list.listenerCount]).toEqual(['a,b', 0]);
});
