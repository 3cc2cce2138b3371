// What this folder uses of Node. Nothing is imported, so the adapter still bundles for any target.

interface Builtins {
  'node:async_hooks': {
    AsyncResource: new (type: string) => { runInAsyncScope<T>(work: () => T): T };
  };
  'node:buffer': {
    Buffer: { from(text: string): Uint8Array; concat(parts: Uint8Array[]): Uint8Array };
  };
  'node:diagnostics_channel': Record<
    'subscribe' | 'unsubscribe',
    (name: string, listener: (message: unknown) => void) => void
  >;
  'node:events': { errorMonitor: symbol };
  'node:fs': { readFileSync(path: string, encoding: 'utf8'): string };
  'node:http': { globalAgent: unknown };
  'node:https': { globalAgent: unknown };
  'node:module': { createRequire(from: string): (name: string) => unknown };
  'node:os': { freemem(): number };
  'node:zlib': { gzipSync(data: string | Uint8Array): Uint8Array };
}

interface Process {
  readonly env: Readonly<Record<string, string | undefined>>;
  readonly memoryUsage: { rss(): number };
  availableMemory?(): number;
  getBuiltinModule<Name extends keyof Builtins>(name: Name): Builtins[Name];
}

export function node(): Process {
  return (globalThis as unknown as { process: Process }).process;
}
