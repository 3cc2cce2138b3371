import type { Client, EventProcessor } from '@sentry/core';

/** For each of our wrappers, the SDK's own processor inside it. */
const originals = /* @__PURE__ */ new WeakMap<EventProcessor, EventProcessor>();

/** Wraps an integration's processor. `wrap` is given what is there now, and the SDK's own. */
export function wrapProcessor(
  client: Client,
  id: string,
  wrap: (inner: EventProcessor, original: EventProcessor) => EventProcessor,
): void {
  const processors = client.getEventProcessors();
  const index = processors.findIndex((processor) => processor.id === id);
  const inner = processors[index];
  if (!inner) return;
  const original = originals.get(inner) ?? inner;
  originals.set((processors[index] = Object.assign(wrap(inner, original), { id })), original);
}
