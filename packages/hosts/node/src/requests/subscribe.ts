import { safely } from '@causeline/core/base';
import { channels } from '../builtins.js';

/** Listens to one of Node's diagnostics channels, where a throw would be an uncaught exception. Returns a function to stop. */
export function subscribe(name: string, hear: (message: unknown) => void): () => void {
  const listener = (message: unknown): void => safely(() => hear(message));
  channels.subscribe(name, listener);
  return () => void channels.unsubscribe(name, listener);
}
