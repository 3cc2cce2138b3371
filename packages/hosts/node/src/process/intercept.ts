import { bypassesEmit } from './other-runtimes.js';

/** Sees one event on its way to the app's listeners, and decides whether it goes on to them. */
export type Interceptor = (args: unknown[], proceed: () => boolean) => boolean;

type Emit = (this: unknown, event: string | symbol, ...args: unknown[]) => boolean;

/**
 * Watches events of `process` without listening to them. A listener would change what Node does:
 * one for `unhandledRejection` keeps alive a process that should end. Returns a function to stop.
 */
export function intercept(interceptors: Readonly<Record<string, Interceptor>>): () => void {
  if (bypassesEmit()) return listen(interceptors);
  const target = process as unknown as { emit: Emit };
  let active: { readonly emit: Emit; readonly own: PropertyDescriptor | undefined } | undefined;

  function wrap(): void {
    const inner = target.emit;
    const own = Object.getOwnPropertyDescriptor(process, 'emit');
    const emit: Emit = function (event, ...args) {
      const proceed = (): boolean => inner.call(this, event, ...args);
      // A wrapper that others have wrapped in turn cannot be taken out, so it only passes events on.
      if (active?.emit !== emit) return proceed();
      if (event === 'newListener' || event === 'removeListener') keepWrapped(args[0]);
      const interceptor = Object.hasOwn(interceptors, event) && interceptors[event as string];
      return interceptor ? interceptor(args, proceed) : proceed();
    };
    target.emit = emit;
    active = { emit, own };
  }

  /** `signal-exit` swaps `emit` for one that it saved earlier, whenever it starts or stops listening. */
  function keepWrapped(event: unknown): void {
    if (event !== 'SIGHUP') return;
    const before = target.emit;
    queueMicrotask(() => {
      if (active && target.emit !== before && target.emit !== active.emit) wrap();
    });
  }

  wrap();
  return () => {
    if (active?.emit === target.emit) {
      if (active.own) Object.defineProperty(process, 'emit', active.own);
      else Reflect.deleteProperty(process, 'emit');
    }
    active = undefined;
  };
}

/** For a runtime that does not call `process.emit`. Each interceptor is the first listener, and cannot stop an event. */
function listen(interceptors: Readonly<Record<string, Interceptor>>): () => void {
  const events: NodeJS.EventEmitter = process;
  const listeners = Object.entries(interceptors)
    .filter(([event]) => event !== 'unhandledRejection')
    .map(([event, run]) => [event, (...args: unknown[]) => run(args, () => true)] as const);
  for (const [event, listener] of listeners) events.prependListener(event, listener);
  return () => listeners.forEach(([event, listener]) => events.off(event, listener));
}
