import { command } from '@causeline/command';
import { ListNotifier } from '@causeline/listenable';
import { createLocator } from '@causeline/locator';
import { expect, test, vi } from 'vitest';

test.each([
  ['has no such symbol', {}, Symbol.for('Symbol.dispose')],
  ['is given one after the import', { dispose: Symbol.for('polyfill') }, Symbol.for('polyfill')],
])('where the engine %s, the method is where a compiler looks', (_, given, key) => {
  vi.stubGlobal('Symbol', { for: Symbol.for, iterator: Symbol.iterator, ...given });
  const made = [new ListNotifier(), command(() => {}, { name: 'save' }), createLocator()];
  vi.unstubAllGlobals();
  for (const one of made)
    expect([typeof one[key], 'undefined' in one]).toEqual(['function', false]);
});
