import { release } from './dispose.js';
import { creationError, cycle, faultOf, refusal } from './errors.js';
import { type Scope, type Service, find, missing } from './scope.js';
import type { Resolver } from './types.js';

export function resolve(scope: Scope, key: unknown, name: string | undefined): unknown {
  const service = find(scope, key, name);
  if (!service) throw missing(scope, key, name);
  if (service.isReady) return service.value;
  if (service.lifetime === 'factory') return create(service, scope, scope.resolver);
  if (service.lifetime === 'async') {
    throw refusal(
      service.label,
      'is async and not ready. Await allReady() first, or use getAsync.',
      service,
    );
  }
  // A singleton outlives the scope that asks first, so it must not hold that scope's services.
  return keep(service, create(service, service.owner, service.owner.resolver));
}

/** `waiter` is the async singleton whose factory asks, if it is one. */
export async function resolveAsync(
  scope: Scope,
  key: unknown,
  name: string | undefined,
  waiter?: Service,
): Promise<unknown> {
  const service = find(scope, key, name);
  if (service?.lifetime === 'async' && !service.isReady) return await waitFor(service, waiter);
  try {
    return resolve(scope, key, name);
  } catch (error) {
    // A sync factory cannot wait, so it is called again once what it asked for is ready.
    const { path, unready } = faultOf(error);
    // A factory that rethrows an old refusal would be called for ever.
    if (!unready || (unready as Service).isReady) throw error;
    await waitFor(unready as Service, waiter).catch((thrown: unknown) => {
      throw path.slice(0, -1).reduceRight((inner, label) => creationError(label, inner), thrown);
    });
    return await resolveAsync(scope, key, name, waiter);
  }
}

async function waitFor(service: Service, waiter: Service | undefined): Promise<unknown> {
  const way = waiter?.starting && wayBetween(service, waiter);
  if (way) throw cycle(service.label, way);

  const awaits = waiter?.starting?.awaits.add(service);
  return await (service.pinned?.done ?? start(service)).finally(() => awaits?.delete(service));
}

/** Starts an async singleton, or joins the start that is under way. One that failed is tried again. */
export function start(service: Service): Promise<unknown> {
  if (service.creatingFor) return Promise.reject(cycle(service.label));
  if (service.starting) return service.starting.done;

  // It counts as starting before its factory runs, as that may ask for others at once.
  let settle!: (outcome: Promise<unknown>) => void;
  const done = new Promise((resolve) => (settle = resolve));
  service.starting = { done, awaits: new Set() };
  settle(createAsync(service).finally(() => (service.starting = undefined)));
  return done;
}

export function keep(service: Service, value: unknown): unknown {
  service.value = value;
  service.isReady = true;
  service.registry.made.push(service);
  return value;
}

function create(service: Service, scope: Scope, resolver: Resolver): unknown {
  const outer = service.creatingFor;
  if (outer === scope) throw cycle(service.label);
  service.creatingFor = scope;
  try {
    return service.create(resolver);
  } catch (thrown) {
    throw creationError(service.label, thrown);
  } finally {
    service.creatingFor = outer;
  }
}

async function createAsync(service: Service): Promise<unknown> {
  const { owner, label, registry } = service;
  const isForDisposer = owner.closing.has(registry);
  const resolver = {
    get: owner.resolver.get,
    getAsync: (key: unknown, name?: string) => resolveAsync(owner, key, name, service),
  } as Resolver;
  const value = await Promise.resolve(create(service, owner, resolver)).catch((thrown: unknown) => {
    throw creationError(label, thrown);
  });
  const isWanted = isForDisposer ? owner.closing.has(registry) : owner.registry === registry;
  if (isWanted) return keep(service, value);

  const [failure] = await release({ ...service, value });
  throw failure ?? refusal(label, 'was still starting when its locator was disposed or reset.');
}

/** The services through which one start is held up by another, if it is. */
function wayBetween(from: Service, to: Service): string[] | undefined {
  const ways = new Map<Service, string[]>([[from, []]]);
  for (const [{ starting }, way] of ways) {
    for (const next of starting?.awaits ?? []) {
      if (!ways.has(next)) ways.set(next, [...way, next.label]);
    }
  }
  return ways.get(to);
}
