import { isFailedResult, markWrapper } from '@causeline/companions-base';
import { locatorError } from './errors.js';
import { type Disposal, type Scope, type Service, createRegistry } from './scope.js';

/**
 * Empties a scope and ends those inside it, before it returns. It then disposes their services one
 * by one, newest first, and resolves with the errors of those that failed.
 */
export function empty(scope: Scope, isForGood: boolean): Promise<unknown[]> {
  return forget(scope, isForGood)();
}

/** Disposes one service, and resolves with its error if it has one. */
export async function release({ label, dispose, value }: Service): Promise<unknown[]> {
  try {
    const returned = await dispose?.(value as never);
    if (isFailedResult(returned)) throw returned;
    return [];
  } catch (cause) {
    return [markWrapper(locatorError(`Could not dispose ${label}`, { cause }))];
  }
}

/**
 * Each scope gets a disposal of its own, which whoever needs it first starts. A service may then
 * dispose another scope without waiting for the disposal that the service itself is part of.
 */
function forget(scope: Scope, isForGood: boolean): Disposal {
  const earlier = scope.disposal;
  const inner = [...scope.children].reverse().map((child) => forget(child, true));
  const { registry } = scope;
  scope.children.clear();
  scope.registry = createRegistry();
  if (isForGood && !scope.isDisposed) scope.closing.add(registry);
  scope.isDisposed ||= isForGood;

  async function releaseAll(): Promise<unknown[]> {
    await earlier?.();
    // A reset has hidden its services until now, so that its caller found the locator empty.
    scope.closing.add(registry);
    const errors: unknown[] = [];
    for (const child of inner) errors.push(...(await child()));
    // A disposer may make a lazy singleton, which is then the next to go.
    for (let service; (service = registry.made.pop());) {
      service.isReleased = true;
      errors.push(...(await release(service)));
    }
    scope.closing.delete(registry);
    // Until now, a parent that is disposed too must find this scope and wait for it.
    if (isForGood) scope.parent?.children.delete(scope);
    if (scope.disposal === disposal) scope.disposal = undefined;
    return errors;
  }

  let released: Promise<unknown[]> | undefined;
  const disposal: Disposal = () => (released ??= releaseAll());
  return (scope.disposal = disposal);
}
