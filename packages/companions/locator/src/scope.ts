import { locatorError, refusal } from './errors.js';
import { labelOf } from './key.js';
import type { Resolver } from './types.js';

/** One registration, with what has come of it. */
export interface Service {
  readonly label: string;
  readonly lifetime: 'singleton' | 'async' | 'factory';
  readonly owner: Scope;
  readonly registry: Registry;
  readonly create: (resolver: Resolver) => unknown;
  readonly dispose: ((value: never) => unknown) | undefined;
  isReady: boolean;
  /** Its disposal has begun. */
  isReleased: boolean;
  value: unknown;
  /** The scope for which its factory is on the call stack. */
  creatingFor: Scope | undefined;
  /** The start of an async singleton that is under way, and the others that it waits for. */
  starting: { readonly done: Promise<unknown>; readonly awaits: Set<Service> } | undefined;
  /** The start that an `allReady` is going by. While that waits, a failure is not tried again. */
  pinned: { readonly done: Promise<unknown> } | undefined;
}

/** What stands under one key and name. The latest override hides the rest. */
export interface Slot {
  registered: Service | undefined;
  readonly overrides: Service[];
}

/** What a scope holds from one reset to the next. */
export interface Registry {
  readonly slots: Map<unknown, Map<string | undefined, Slot>>;
  /** The singletons in the order of their making, which puts each after those that it needs. */
  readonly made: Service[];
}

/** The state behind one locator. */
export interface Scope {
  readonly parent: Scope | undefined;
  readonly children: Set<Scope>;
  readonly resolver: Resolver;
  /** A reset puts a new one here, by which a start that ends late knows that it is not wanted. */
  registry: Registry;
  /** Those whose disposal is under way. Their services can still be had, as disposers need them. */
  readonly closing: Set<Registry>;
  isDisposed: boolean;
  /** The disposal that is due or under way, which the next one waits for. */
  disposal: Disposal | undefined;
}

/** Starts or joins the disposal of one scope, and resolves with its errors. */
export type Disposal = () => Promise<unknown[]>;

export function createRegistry(): Registry {
  return { slots: new Map(), made: [] };
}

export function slotFor({ slots }: Registry, key: unknown, name: string | undefined): Slot {
  const named = slots.get(key) ?? new Map<string | undefined, Slot>();
  const slot = named.get(name) ?? { registered: undefined, overrides: [] };
  slots.set(key, named.set(name, slot));
  return slot;
}

function serviceIn(
  { slots }: Registry,
  key: unknown,
  name: string | undefined,
): Service | undefined {
  const slot = slots.get(key)?.get(name);
  return slot && (slot.overrides.length > 0 ? slot.overrides.slice(-1)[0] : slot.registered);
}

/** The service of the nearest scope that has one under this key and name. */
export function find(from: Scope, key: unknown, name: string | undefined): Service | undefined {
  if (from.isDisposed && from.closing.size === 0) return undefined;
  for (let scope: Scope | undefined = from; scope; scope = scope.parent) {
    const service = serviceIn(scope.registry, key, name);
    if (service) return service;
    for (const registry of scope.closing) {
      const leaving = serviceIn(registry, key, name);
      if (leaving) return leaving.isReleased ? undefined : leaving;
    }
  }
  return undefined;
}

/** Says why `find` gave nothing. */
export function missing(from: Scope, key: unknown, name: string | undefined): Error {
  const label = labelOf(key, name);
  const closing = lineOf(from).flatMap((scope) => [...scope.closing]);
  if (closing.some((registry) => serviceIn(registry, key, name)?.isReleased)) {
    return refusal(
      label,
      'has been disposed already. Get it in the factory of the service that needs it, and it will outlast that one.',
    );
  }
  if (from.isDisposed) return refusal(label, 'was asked of a locator that has been disposed.');
  const others = lineOf(from)
    .flatMap((scope) => [...(scope.registry.slots.get(key)?.keys() ?? [])])
    .filter((other) => find(from, key, other))
    .map((other) => labelOf(key, other));
  const advice = others.length > 0 ? `, or ask for ${[...new Set(others)].join(' or ')}` : '';
  return refusal(label, `is not registered. Register it first${advice}.`);
}

/** The services that a scope gives. One that is overridden or shadowed is left out. */
export function servicesOf(from: Scope): Service[] {
  const services = lineOf(from)
    .flatMap(({ registry }) => [...registry.slots])
    .flatMap(([key, named]) => [...named.keys()].flatMap((name) => find(from, key, name) ?? []));
  return [...new Set(services)];
}

export function checkOpen(scope: Scope, caller: string): void {
  if (scope.isDisposed) {
    throw locatorError(`${caller} was called on a locator that has been disposed.`);
  }
}

function lineOf(scope: Scope): Scope[] {
  return scope.parent ? [...lineOf(scope.parent), scope] : [scope];
}
