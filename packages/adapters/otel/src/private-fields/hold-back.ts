// Private fields that are written for the length of one call.

import { queueOf, resourceOf } from './provider.js';

const EXPORTED = { code: 0 };

/**
 * Runs `write` while no processor exports. A batch processor keeps what it is given in its queue,
 * however full that is. What a simple one would have exported is passed to `take`.
 */
export function holdingBack<T>(
  processors: readonly unknown[],
  take: (processor: unknown, items: readonly unknown[]) => void,
  write: () => T,
): T {
  const fieldsFor = (processor: unknown): object =>
    queueOf(processor)
      ? { _maxQueueSize: Infinity, _maxExportBatchSize: Infinity }
      : {
          _exporter: {
            export(items: readonly unknown[], done: (result: unknown) => void): void {
              take(processor, items);
              done(EXPORTED);
            },
          },
        };
  return overriding(
    processors.map((one) => [one as object, fieldsFor(one)]),
    write,
  );
}

/** Runs `work` with the resource's attributes as they are now, so that no processor waits for a detector. */
export function withResourceAsItIs<T>(provider: object, work: () => T): T {
  return overriding([[resourceOf(provider) ?? {}, { asyncAttributesPending: false }]], work);
}

function overriding<T>(changes: readonly (readonly [object, object])[], work: () => T): T {
  const undo: (() => void)[] = [];
  try {
    for (const [target, fields] of changes) {
      for (const [key, value] of Object.entries(fields)) {
        const own = Object.getOwnPropertyDescriptor(target, key);
        Object.defineProperty(target, key, { value, configurable: true, writable: true });
        undo.unshift(() =>
          own ? Object.defineProperty(target, key, own) : Reflect.deleteProperty(target, key),
        );
      }
    }
    return work();
  } finally {
    for (const step of undo) step();
  }
}
