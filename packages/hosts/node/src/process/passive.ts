const passiveListeners = new WeakSet<object>();

/** Marks a signal's listener that only takes note, and leaves the process to die of it. */
export function passive(listener: () => void): () => void {
  passiveListeners.add(listener);
  return listener;
}

/** Whether a listener would keep the process alive through a signal. */
export function appListens(signal: NodeJS.Signals): boolean {
  return process.listeners(signal).some((listener) => !passiveListeners.has(listener));
}
