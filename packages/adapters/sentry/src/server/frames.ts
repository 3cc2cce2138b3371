import type { Client } from '@sentry/core';

/**
 * The SDK copies each frame with `...`, and then adds to the copy. In Node 20 that gives every frame a
 * hidden class of its own, which slows each later step, ours and the SDK's. Plain copies share one.
 */
export function copyFrames(client: Client): void {
  client.on('preprocessEvent', ({ exception }) => {
    for (const { stacktrace } of exception?.values ?? [])
      if (stacktrace?.frames)
        stacktrace.frames = stacktrace.frames.map((frame) => Object.assign({}, frame));
  });
}
