const bystanders = new WeakSet<object>();

/** Marks a signal's listener that only takes note, and leaves the process to die of it. */
export function bystander(listener: () => void): () => void {
  bystanders.add(listener);
  return listener;
}

/** Whether a listener would keep the process alive through a signal. */
export function appListens(signal: NodeJS.Signals): boolean {
  return process.listeners(signal).some((listener) => !bystanders.has(listener));
}
