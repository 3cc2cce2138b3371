// Gives at once what the SDK's `Context` integration gives after a promise: the app, the device, the
// system and the culture. All of it comes from that integration, so the app's choices hold.

import type { Client, Contexts, Event, EventProcessor, Integration } from '@sentry/core';
import { node } from './node.js';

/** The span attributes that are not named as the field of their context is. */
const FIELDS: Readonly<Record<string, string>> = {
  'app.start_time': 'app_start_time',
  'app.memory': 'app_memory',
  'device.archs': 'arch',
};

export function contextsAtOnce(own: EventProcessor, client: Client): (event: Event) => void {
  let known: Contexts | undefined;
  Promise.resolve(own({}, {})).then(
    (event) => (known = event?.contexts),
    () => {},
  );
  return (event) => {
    const contexts = known ? withMemoryOfNow(known) : fromSpan(client);
    for (const [name, fields] of Object.entries(contexts))
      event.contexts = { ...event.contexts, [name]: { ...fields, ...event.contexts?.[name] } };
  };
}

function withMemoryOfNow(contexts: Contexts): Contexts {
  const { app, device } = contexts;
  if (app?.app_memory) app.app_memory = node().memoryUsage.rss();
  if (app?.free_memory) app.free_memory = node().availableMemory?.() ?? 0;
  if (device?.free_memory) device.free_memory = node().getBuiltinModule('node:os').freemem();
  return contexts;
}

/** For a crash before any promise has run. From SDK 10, `processSegmentSpan` is synchronous. */
function fromSpan(client: Client): Contexts {
  const attributes: Record<string, unknown> = {};
  const integration = client.getIntegrationByName<Integration>('Context');
  integration?.processSegmentSpan?.({ attributes } as never, client);

  const contexts: Contexts = {};
  for (const [key, value] of Object.entries(attributes)) {
    const [, name, field = ''] = /^(app|device|os|culture)\.(.+)/.exec(key) ?? [];
    if (name) contexts[name] = { ...contexts[name], [FIELDS[key] ?? field]: [value].flat()[0] };
  }
  return contexts;
}
