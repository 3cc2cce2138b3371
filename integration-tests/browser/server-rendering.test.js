import { mockSentry } from 'causeline/testing';
import { expect, test } from 'vitest';
import { closing, run } from '../support/app.js';
import { titles } from './shop.js';

test("a page's set-up runs on a server with no window, reports captures and lets it end", async () => {
  const mock = closing(await mockSentry({ loopback: true }));
  const ended = await run(`
    import * as Sentry from '@sentry/browser';
    import { capture, flush, init } from 'causeline/browser';
    import { sentry } from 'causeline/sentry';
    init({ adapters: [sentry(Sentry, { dsn: '${mock.dsn}' })], flushTimeout: 60_000 });
    capture(new Error('render failed', { cause: 'no rows' }));
    console.log(await flush());`);

  expect(ended).toMatchObject({ code: 0, stdout: 'true\n', stderr: '' });
  expect(mock.reports.map(titles)).toEqual([['Error: render failed', 'string: no rows']]);
});

test("it leaves the server's own crash alone", async () => {
  const { code, stderr } = await run(`
    import { init } from 'causeline/browser';
    init();
    throw new Error('render failed');`);

  expect(code).toBe(1);
  expect(stderr.match(/^Error: render failed$/gm)).toHaveLength(1);
});
