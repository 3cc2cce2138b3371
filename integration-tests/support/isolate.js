import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll } from 'vitest';

// No test may read or fill the outbox of whoever runs it, or report to their vendor.
const state = mkdtempSync(join(tmpdir(), 'causeline-state-'));
process.env.XDG_STATE_HOME = state;
process.env.CAUSELINE_TRACE_CACHE = join(state, 'await-traces');
afterAll(() => rmSync(state, { recursive: true, force: true }));
for (const name of Object.keys(process.env)) {
  if (/^(SENTRY_|OTEL_|https?_proxy$)/i.test(name)) delete process.env[name];
}

fc.configureGlobal({ seed: Number(process.env.SEED ?? 20_261_221) });
