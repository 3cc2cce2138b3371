import { expect, onTestFinished, test, vi } from 'vitest';
import { type InitOptions, type Report, capture, init } from '../src/index.js';

function start(options: InitOptions = {}): { reports: Report[]; flush: () => Promise<boolean> } {
  const reports: Report[] = [];
  const send = (report: Report): void => void reports.push(report);
  const { flush, close } = init({ adapters: [{ name: 'list', send }], ...options });
  onTestFinished(async () => void (await close()));
  return { reports, flush };
}

test('with no window, init sets no timer and warns of nothing, and capture works', async () => {
  const setTimer = vi.spyOn(globalThis, 'setTimeout');
  const onInternalError = vi.fn();
  const { reports, flush } = start({ onInternalError });
  expect(setTimer).not.toHaveBeenCalled();

  const id = capture(new Error('render failed', { cause: 'no rows' }));
  expect(await flush()).toBe(true);
  expect(reports).toMatchObject([{ id, links: [{}, { message: 'no rows' }] }]);
  expect(onInternalError).not.toHaveBeenCalled();
});

test.each([
  [{ keepNoise: 'yes' }, 'the option "keepNoise" must be true or false'],
  [{ outbox: { directory: '/tmp' } }, 'there is no option "outbox.directory"'],
])('%j is refused by name', (options, problem) => {
  expect(() => init(options as never)).toThrow(problem);
});
