/** Milliseconds since the process started. Every thread reads the same, and fake timers leave it alone. */
export function now(): number {
  return process.uptime() * 1000;
}
