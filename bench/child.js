import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Runs a script of `runs` in a new process with an empty outbox, and returns the JSON that it prints. */
export function inChild(script, args = [], flags = [], variables = {}) {
  const state = mkdtempSync(join(tmpdir(), 'causeline-bench-'));
  try {
    const path = join(import.meta.dirname, 'runs', script);
    const env = { ...process.env, XDG_STATE_HOME: state, XDG_CACHE_HOME: state, ...variables };
    return JSON.parse(execFileSync(process.execPath, [...flags, path, ...args], { env }));
  } finally {
    rmSync(state, { recursive: true });
  }
}
