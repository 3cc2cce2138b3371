import { expect, test } from 'vitest';
import { recorder, startReporter } from './rig.js';

/** They differ only in a nested field, so they are repeats of each other. */
const failureOf = (id) => Object.assign(new Error('Not paid'), { order: { id } });

function listen(options) {
  const heard = [];
  const adapter = recorder(undefined, {
    context: ({ id }) => (heard.push('context'), { id }),
    repeat: (repeat, context) => void heard.push({ ...repeat, context }),
  });
  return { heard, ...startReporter({ adapters: [adapter], ...options }) };
}

test('an adapter hears of each occurrence once, and of a counted one with the context of its report', () => {
  const { heard, capture } = listen({ rateLimit: { max: 1 } });
  const errors = Array.from({ length: 3 }, () => new Error('same'));
  const [, id] = errors.map((error) => capture(error, { handled: false }));
  expect(heard).toEqual([
    'context',
    'context',
    { id, thrown: errors[2], handled: false, context: { id } },
  ]);
});

test('a value that is captured again is a repeat that adds to no count', () => {
  const { heard, capture } = listen();
  const thrown = new Error('x');
  const id = capture(thrown);
  capture(thrown, { handled: false });
  expect(heard).toEqual(['context', { id, thrown, handled: false, context: undefined }]);
});

test('what the app ignores is no repeat', () => {
  const { heard, capture } = listen({ ignore: ['noise'] });
  const thrown = new Error('noise');
  for (let count = 0; count < 2; count++) capture(thrown);
  expect(heard).toEqual([]);
});

test('an adapter that asks for a report of a counted failure gets one, and a count without it', async () => {
  const picky = recorder(undefined, {
    repeat: ({ thrown }) => (thrown.order.id === 4 ? 'report' : undefined),
  });
  const other = recorder();
  const { capture, flush } = startReporter({ adapters: [picky, other], rateLimit: { max: 1 } });
  for (let id = 1; id <= 5; id++) capture(failureOf(id));
  await flush();
  const counts = ({ attempts }) =>
    attempts.map((one) => `order ${one.links[0].data.order.id} ×${one.occurrences}`);
  expect(counts(picky)).toEqual(['order 1 ×1', 'order 4 ×1', 'order 2 ×3']);
  expect(counts(other)).toEqual(['order 1 ×1', 'order 2 ×4']);
});

test('an adapter that asks only for the context sees the report, and keeps the whole count', async () => {
  const seen: string[] = [];
  const adapter = recorder(undefined, {
    context: ({ links }) => void seen.push(`order ${links[0].data.order.id}`),
    repeat: () => 'context',
  });
  const { capture, flush } = startReporter({ adapters: [adapter], rateLimit: { max: 1 } });
  for (let id = 1; id <= 3; id++) capture(failureOf(id));
  await flush();
  expect(seen).toEqual(['order 1', 'order 2', 'order 3']);
  expect(adapter.attempts.map(({ occurrences }) => occurrences)).toEqual([1, 2]);
});
