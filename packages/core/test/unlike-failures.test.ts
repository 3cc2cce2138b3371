import { describe, expect, test, vi } from 'vitest';
import { capture, flush } from '../src/index.js';
import { withFrames } from './errors.js';
import { messages, occurrences, startReporter } from './rig.js';

const from = (places, message, fields) =>
  withFrames(
    Object.assign(new Error(message), fields),
    ...places.map((place, index) => `${place} (/app/bundle.js:1:${place.length * 100 + index})`),
  );

const answered = (status, url = '/orders/1', method = 'get', message = 'Refused') =>
  from(['settle'], 'Request failed', {
    config: { method, url },
    response: { status, headers: {}, data: { message } },
  });

function times(count, make) {
  for (let index = 0; index < count; index++) capture(make(index));
}

/** A name or a hash with no digit in it, which nothing tells from a word. */
const letters = (index) => index.toString(26).replace(/\d/g, (digit) => 'qrstuvwxyz'[digit]);

describe('a failure that follows a flood of another is sent at once', () => {
  const helper = ['query', 'withRetry', 'run'];
  const command = (name) => from(['parse'], 'WRONGTYPE', { command: { name, args: [] } });
  const ran = (cmd) => from(['exit'], `Command failed: ${cmd}`, { cmd, code: 1 });
  const wrapping = (outer, inner) =>
    from(['pay'], 'Failed', { ...outer, cause: from(['query'], 'Failed', inner) });
  const missing = (table) =>
    from(['parse'], `relation "${table}" does not exist`, { code: '42P01', severity: 'ERROR' });

  test.each([
    ['caller, below a shared helper', from([...helper, 'list']), from([...helper, 'chargeCard'])],
    ['status', answered(400), answered(409)],
    ['route', answered(400), answered(400, '/carts/1')],
    ['method', answered(400), answered(400, '/orders/1', 'delete')],
    ['table', missing('orders'), missing('payments')],
    ['table with a number in its name', missing('orders_v1'), missing('orders_v2')],
    ['route with a number in it', answered(400, '/oauth2/token'), answered(400, '/s3/token')],
    ["server's reason", answered(400), answered(400, '/orders/1', 'get', 'Card expired')],
    ['name with a number in it', from(['env'], 'No S3_BUCKET'), from(['env'], 'No AUTH0_DOMAIN')],
    ['code in its message', from(['check'], 'Error ORA-00001'), from(['check'], 'Error ORA-12541')],
    ['program', ran('python2 job.py'), ran('python3 job.py')],
    ['script', ran('sh ./backup.sh'), ran('sh ./migrate.sh')],
    ['command', command('hset'), command('lpush')],
    [
      'link that has the code',
      wrapping({ code: 'TIMEOUT' }, {}),
      wrapping({}, { code: 'TIMEOUT' }),
    ],
    ['link that has the message', wrapping({ message: '' }, {}), wrapping({}, { message: '' })],
    ['wording', from(['check'], 'Out of stock'), from(['check'], 'Card expired')],
    ['quoted value', from(['check'], 'No field "sku"'), from(['check'], 'No field "price"')],
    ['status in its message', from(['check'], 'HTTP 400'), from(['check'], 'HTTP 503')],
    ...['connect ECONNREFUSED 127.0.0.1:', 'Unexpected server response: '].map((words) => [
      `number after "${words}"`,
      from(['connect'], `${words}401`),
      from(['connect'], `${words}503`),
    ]),
    ['small field', from(['pay'], 'Failed', { port: 1 }), from(['pay'], 'Failed', { port: 2 })],
    ['id in its route', answered(400), answered(400, '/orders/2')],
  ])('with another %s', async (_, flooding, other) => {
    const { reports } = startReporter();
    const copyOf = (error) =>
      Object.assign(new Error(error.message), error, { stack: error.stack });
    times(200, () => copyOf(flooding));
    const id = capture(other);
    expect(reports.at(-1)).toMatchObject({ id, occurrences: 1 });

    await flush();
    expect([reports.length, occurrences(reports)]).toEqual([7, 201]);
  });
});

test.each([
  ['tag', (name) => ({ tags: { queue: name } })],
  ['route', (name) => ({ data: { method: 'GET', route: `/${name}` } })],
  ['component stack', (name) => ({ data: { componentStack: `    at ${name}` } })],
])('an equal error with another %s is no repeat', (_, optionsFor) => {
  const { reports } = startReporter();
  const fail = (name) => capture(from(['run'], 'Timed out'), optionsFor(name));
  for (let count = 0; count < 12; count++) fail('mail');
  const id = fail('invoices');
  expect(reports.at(-1)).toMatchObject({ id, occurrences: 1 });
});

describe('a flood whose values vary', () => {
  test.each([
    [
      'hashes',
      (index) =>
        new TypeError(
          `Failed to fetch dynamically imported module: https://shop.test/assets/Cart-${letters(index % 12).padStart(8, 'CqXwLmPa')}.js`,
        ),
    ],
    ['ids in a route', (index) => answered(404, `/orders/${index}`)],
    ['numbered names', (index) => from(['login'], `No cart for user${index} on worker-${index}`)],
    ['hexadecimal ids', (index) => from(['login'], `No cart ${(index + 16).toString(16)}7`)],
    ['ids in a reason', (index) => answered(404, '/orders', 'get', `No ORD-${1000 + index}`)],
    ['ids that look like codes', (index) => from(['login'], `No order ORD-${1000 + index}`)],
    ['words in a route', (index) => answered(404, `/users/${letters(index)}`)],
    ['names', (index) => from(['login'], `No cart for ${letters(index)}`)],
  ])('ends as 30 reports at most, with exact counts: %s', async (_, make) => {
    const { reports } = startReporter();
    times(2000, make);
    await flush();
    expect(reports.length).toBeLessThanOrEqual(30);
    expect(occurrences(reports)).toBe(2000);
  });

  test('sends the first of each of twenty values, and then leaves room for other words', async () => {
    const { reports } = startReporter();
    times(500, (index) => from(['login'], `No cart ${1000 + index}`));
    capture(from(['login'], 'Not signed in'));
    expect(messages(reports).slice(0, 20)).toEqual(
      Array.from({ length: 20 }, (_, index) => `No cart ${1000 + index}`),
    );
    expect(messages(reports).at(-1)).toBe('Not signed in');

    await flush();
    const { folded, occurrences: count } = reports.at(-1);
    expect(folded).toEqual([{ title: 'Error: No cart #', occurrences: count }]);
  });

  test('says on which routes it failed, the commonest first', async () => {
    const { reports } = startReporter();
    const fail = (route) => capture(from(['query'], 'Down'), { data: { method: 'GET', route } });
    for (let index = 0; index < 30; index++) fail(`/${letters(index)}`);
    for (let count = 0; count < 9; count++) fail(count < 2 ? '/stats' : '/checkout');
    await flush();
    expect(reports.at(-1).routes.slice(0, 2)).toEqual([
      { title: 'GET /checkout', occurrences: 7 },
      { title: 'GET /stats', occurrences: 2 },
    ]);
  });

  test('leaves room for a failure of another kind from the same line', () => {
    const { reports } = startReporter();
    times(500, (index) => from(['login'], `No cart for ${letters(index)}`));
    capture(from(['login'], 'Disk full', { code: 'ENOSPC' }));
    expect(messages(reports).at(-1)).toBe('Disk full');
  });

  test('lists the titles of what it counted together, with their counts', async () => {
    const { reports } = startReporter();
    times(500, (index) => from(['login'], `No cart for ${letters(index)}`));
    await flush();
    const { folded, occurrences: total } = reports.at(-1);
    expect(folded[0]).toEqual({
      title: `Error: No cart for ${letters(500 - total)}`,
      occurrences: 1,
    });
    expect(folded.at(-1)).toEqual({ title: 'Others', occurrences: total - 20 });
    expect(occurrences(folded)).toBe(total);
    expect(reports.filter((report) => report.folded)).toHaveLength(1);
  });

  test('masks those titles, and the console prints them', async () => {
    const printed = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
    const errors = vi.spyOn(console, 'error').mockReturnValue();
    startReporter({ adapters: undefined });
    times(40, (index) => from(['login'], `${letters(index)} sent password=hunter`));
    await flush();
    const text = [...printed.mock.calls, ...errors.mock.calls].join('\n');
    vi.restoreAllMocks();
    expect(text).toContain(`1 × Error: ${letters(39)} sent password=[redacted]`);
  });
});
