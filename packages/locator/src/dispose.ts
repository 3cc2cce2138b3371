import { locatorError } from './errors.js';
import type { Scope, Service } from './scope.js';

/**
 * Empties a scope and ends those inside it, before it returns. It then disposes their services one
 * by one, newest first, and resolves with the errors of those that failed.
 */
export function empty(scope: Scope, isForGood: boolean): Promise<unknown[]> {
  const inner = forget(scope, isForGood);
  const emptied = (async () => {
    const errors: unknown[] = [];
    for (const { earlier, services } of inner) {
      await earlier;
      for (const service of services) errors.push(...(await release(service)));
    }
    // Until now, a parent that is disposed too must find this scope and wait for it.
    if (isForGood) scope.parent?.children.delete(scope);
    return errors;
  })();
  for (const each of inner) each.scope.emptied = emptied;
  return emptied;
}

/** Disposes one service, and resolves with its error if it has one. */
export async function release({ label, dispose, value }: Service): Promise<unknown[]> {
  try {
    await dispose?.(value as never);
    return [];
  } catch (cause) {
    return [locatorError(`Could not dispose ${label}`, { cause })];
  }
}

interface Forgotten {
  readonly scope: Scope;
  readonly services: readonly Service[];
  readonly earlier: Promise<unknown> | undefined;
}

function forget(scope: Scope, isForGood: boolean): Forgotten[] {
  const inner = [...scope.children].reverse().flatMap((child) => forget(child, true));
  scope.children.clear();
  scope.slots = new Map();
  scope.isDisposed ||= isForGood;
  return [...inner, { scope, services: scope.made.splice(0).reverse(), earlier: scope.emptied }];
}
