type Listeners = {
  readonly [Type in keyof GlobalEvents]?: (event: GlobalEvents[Type]) => void;
};

/** `visibilitychange` bubbles from the document to the window. */
type GlobalEvents = WindowEventMap & { visibilitychange: Event };

/** Listens on the global object, if it takes listeners. Returns a function that removes them. */
export function listen(listeners: Listeners): () => void {
  const each = (method: 'addEventListener' | 'removeEventListener'): void => {
    for (const [type, listener] of Object.entries(listeners)) {
      (globalThis as Partial<EventTarget>)[method]?.(type, listener as EventListener);
    }
  };
  each('addEventListener');
  return () => each('removeEventListener');
}
