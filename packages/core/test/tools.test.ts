import { expect, test } from 'vitest';
import { rootCause } from '../src/index.js';
import { recorder, startReporter } from './rig.js';

function startWithTools(options = {}, more = {}) {
  const adapter = recorder(undefined, { start: (tools) => (adapter.tools = tools), ...more });
  return { ...startReporter({ adapters: [adapter], ...options }), tools: adapter.tools };
}

test("an adapter is lent the report's own redactor, and the chain is not walked again", () => {
  let reads = 0;
  let seen;
  const { capture, tools } = startWithTools(
    {},
    {
      context(_, thrown) {
        const before = reads;
        seen = [tools.redactorFor(thrown).text('tried opensesame'), reads - before];
      },
    },
  );
  const cause = Object.assign(new Error('root'), { password: 'opensesame' });
  capture(Object.defineProperty(new Error('outer'), 'cause', { get: () => (reads++, cause) }));
  expect(seen).toEqual(['tried [redacted]', 0]);
});

test("an adapter can read an error by the app's options", () => {
  const { tools } = startWithTools({ maxLinks: 2, redact: { keys: ['taxId'] } });
  const { links } = tools.read(new Error('a', { cause: new Error('b', { cause: 'taxId=12' }) }));
  expect(links.map(({ message }) => message)).toEqual(['a', 'taxId=[redacted]']);
});

test('an adapter can ask what has been reported, and whether its reporter is closing', () => {
  const { tools, capture, close } = startWithTools();
  const error = new Error('x');
  expect([tools.hasReported(error), tools.isClosing()]).toEqual([false, false]);
  capture(error);
  void close();
  expect([tools.hasReported(error), tools.isClosing()]).toEqual([true, true]);
});

test('any value can say which error it stands for', () => {
  const { capture, reports } = startReporter();
  const error = new RangeError('root');
  const outcome = { [Symbol.for('causeline.toError')]: () => error };
  expect(capture(outcome)).toBe(capture(error));
  expect(reports).toMatchObject([{ links: [{ type: 'RangeError' }] }]);
  expect(rootCause(new Error('outer', { cause: outcome }))).toBe(error);
});
