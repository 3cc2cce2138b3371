// One count of all changes lets a derived value tell whether it is behind its sources, and which of
// them changed last, without listening to any.
let changes = 0;

export function now(): number {
  return changes;
}

export function tick(): number {
  return ++changes;
}
