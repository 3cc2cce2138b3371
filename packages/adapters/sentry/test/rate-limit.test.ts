import { disabledUntil, updateRateLimits } from '@sentry/core';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { limitOf } from '../src/transport/rate-limit.js';

const NOW = Date.UTC(2026, 0, 1);

const seconds = fc.constantFrom('0', '1', '60', '2700', '1.5', ' 7', '', 'soon');
const categories = fc.subarray(['error', 'default', 'transaction', 'session', 'attachment']);
const limit = fc
  .tuple(seconds, categories)
  .map(([delay, some]) => `${delay}:${some.join(';')}:key`);
const answer = fc.record({
  statusCode: fc.constantFrom(200, 429, 503),
  headers: fc.record({
    'x-sentry-rate-limits': fc.option(fc.array(limit, { maxLength: 3 }).map(String)),
    'retry-after': fc.option(fc.oneof(seconds, fc.constant(new Date(NOW + 5000).toUTCString()))),
  }),
});

test("a limit is read as the SDK's own transport reads it", () => {
  vi.setSystemTime(NOW);
  onTestFinished(() => void vi.useRealTimers());
  fc.assert(
    fc.property(answer, (response) => {
      const limits = updateRateLimits({}, response, NOW);
      const ours = limitOf(response);
      expect(NOW + ours).toBeGreaterThanOrEqual(disabledUntil(limits, 'error'));
      expect(NOW + ours).toBe(Math.max(NOW, limits['error'] ?? 0, limits['all'] ?? 0));
    }),
  );
});
