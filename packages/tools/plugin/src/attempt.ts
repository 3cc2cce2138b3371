/** Core's `safely`. The preload imports nothing of core, which would cost each of its threads more than all the rest. */
export function attempt<T>(run: () => T): T | undefined {
  try {
    return run();
  } catch {
    return undefined;
  }
}
