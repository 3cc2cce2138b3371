// Small apps, each run with the plain SDK and with every form of Causeline. `shows` names the intended
// differences that an app must bring out. `plain` is a part of what the SDK alone must send, without
// which two runs could agree by both doing nothing.

export const APPS = {
  'a server, half of whose requests fail': {
    source: `
      const { createServer } = await import('node:http');
      const shared = new Error('No configuration');
      const server = createServer(({ url }, response) => {
        if (url === '/crash') named('crash', () => report(new Error('Order failed'), { handled: false }));
        if (url === '/handled') named('handled', () => report(new Error('No stock')));
        if (url === '/shared') named('shared', () => report(shared, { handled: false }));
        // Counts are sent here, in a request that has not failed.
        void Promise.resolve(url === '/flush' && settle()).then(() => response.end());
      });
      await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
      for (const [path, times] of Object.entries({ crash: 40, handled: 10, shared: 10, fine: 39, flush: 1 })) {
        for (let count = 0; count < times; count++)
          await (await fetch('http://127.0.0.1:' + server.address().port + '/' + path)).text();
      }
      server.closeAllConnections();
      await new Promise((resolve) => server.close(resolve));
      await settle();`,
    plain: { sessions: { requests: { crashed: 50, errored: 10, exited: 40 } } },
    shows: ['repeats'],
  },

  'scopes, integrations and processors': {
    options: `integrations: [
      Sentry.zodErrorsIntegration({ saveZodIssuesAsAttachment: true }),
      Sentry.extraErrorDataIntegration(),
      { name: 'Early', preprocessEvent(event, hint) { event.tags = { ...event.tags, early: hint.originalException?.name }; } },
    ]`,
    source: `
      const { z } = await import('zod');
      const { readFileSync } = await import('node:fs');
      const secret = ['hunter', 22].join('');
      Sentry.addEventProcessor((event, { originalException: error }) => {
        if (!error.status) return event;
        event.exception.values.at(-1).value += ' for ' + error.address;
        return { ...event, fingerprint: ['http', String(error.status)], extra: { ...event.extra, address: error.address } };
      });
      Sentry.setUser({ id: 'u7' });
      Sentry.addBreadcrumb({ message: 'Opened the cart' });
      Sentry.setContext('cart', { items: 2 });

      named('zod', () => report(z.object({ age: z.number() }).safeParse({ age: 'ten' }).error));
      await settle();
      named('http', () => {
        const address = 'https://api.shop.test/pay?token=' + secret;
        report(Object.assign(new Error('Refused'), { status: 402, address }));
      });
      named('system', () => {
        try { readFileSync(['', 'home', 'ada', 'missing'].join('/')); } catch (error) { report(error); }
      });
      class DatabaseError extends Error {}
      const id = named('chain', () => report(new DatabaseError('Query failed', { cause: new RangeError('Too big', { cause: 'timeout' }) })));
      console.log(Sentry.lastEventId() === id);`,
    plain: {
      stdout: 'true\n',
      errors: {
        zod: { title: 'ZodError: Failed to validate keys: age', tags: { early: 'ZodError' } },
        http: { fingerprint: ['http', '402'], contexts: { Error: { status: 402 } } },
      },
    },
    shows: ['causes', 'fields', 'masks', 'classes', 'sites'],
  },

  'values that are no errors, and filters': {
    options: `ignoreErrors: ['Object captured as exception with keys: noise', /^Error: Known/, /token=public-demo/],
      denyUrls: [/vendor\\.js/],
      beforeSend: (event, { originalException }) => (originalException.isExpected ? null : event)`,
    source: `
      function loadCart(value) { report(value); }
      const stack = 'Error: Theirs\\n    at track (/srv/vendor.js:1:2)';
      for (const [name, value] of Object.entries({
        text: 'Failed to fetch',
        object: { reason: 'timeout' },
        carrier: { error: Object.assign(new RangeError('No model'), { stack: 'RangeError: No model\\n    at ask (/srv/ai.js:1:2)' }) },
        response: new Response(null, { status: 502 }),
        'ignored text': 'Known noise',
        'ignored object': { noise: 1 },
        'ignored by a masked word': new Error('Bad token=public-demo'),
        denied: Object.assign(new Error('Theirs'), { stack }),
        expected: Object.assign(new Error('No such order'), { isExpected: true }),
      })) {
        named(name, () => loadCart(value));
        await settle();
      }`,
    plain: { cases: ['carrier', 'object', 'response', 'text'] },
    shows: ['fields', 'carriers'],
  },

  'spans and deep stacks': {
    options: 'tracesSampleRate: 1',
    keepsStackLimit: true,
    source: `
      const deep = (depth) => (depth === 0 ? new Error('Deep') : deep(depth - 1));
      const spans = {};
      Sentry.setExtra('spans', spans);
      const inSpan = (name, run) => Sentry.startSpan({ name }, (span) => ((spans[span.spanContext().spanId] = name), run()));
      named('active', () => inSpan('checkout', () => inSpan('pay', () => report(new Error('Declined')))));
      named('escaped', () => inSpan('checkout', () => {
        try { inSpan('query', () => { throw new Error('No rows'); }); } catch (error) { report(error); }
      }));
      named('deep', () => report(deep(20)));
      await settle();`,
    plain: { errors: { active: { trace: { span: 'pay' } } } },
    shows: ['stacks'],
  },

  'local variables': {
    options: 'includeLocalVariables: true',
    source: `
      function pay(amount) { const currency = 'EUR'; throw new Error('Declined ' + currency.length + amount); }
      const attempt = () => { try { pay(7); } catch (error) { return error; } };
      // The SDK's debugger starts in a thread of its own, and marks errors once it has.
      let error;
      while (!(error = attempt()).__SENTRY_ERROR_LOCAL_VARIABLES__) await new Promise((resolve) => setTimeout(resolve, 100));
      named('locals', () => report(error));
      await settle();`,
    plain: { errors: { locals: { vars: { amount: 7, currency: 'EUR' } } } },
    shows: [],
  },

  'a crash of a server': {
    source: `
      const { createServer } = await import('node:http');
      const server = createServer((_, response) => response.end());
      await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
      await (await fetch('http://127.0.0.1:' + server.address().port)).text();
      Sentry.setTag('case', 'crash');
      setTimeout(function tick() { throw new Error('Out of balance', { cause: new TypeError('No account') }); }, 50);`,
    plain: {
      exit: 1,
      sessions: { requests: { exited: 1 } },
      errors: { crash: { level: 'fatal' } },
    },
    shows: ['mechanisms'],
  },

  'a crash of a script': {
    source: `
      Sentry.setTag('case', 'crash');
      setTimeout(function tick() { throw new Error('Out of balance'); });`,
    plain: { exit: 1, sessions: { process: 'crashed' } },
    shows: ['mechanisms', 'contexts'],
  },

  'a crash with an error that was captured first': {
    source: `
      Sentry.setTag('case', 'rethrown');
      const error = new Error('Out of balance');
      report(error);
      await settle();
      setTimeout(() => { throw error; });`,
    plain: { exit: 1, errors: { rethrown: { events: 1, handled: true } } },
    shows: ['rethrows'],
  },

  'an exception that the app survives, and an aborted request': {
    source: `
      process.on('uncaughtException', () => {}).on('unhandledRejection', () => {});
      const pause = () => new Promise((resolve) => setTimeout(resolve, 50)).then(settle);
      Sentry.setTag('case', 'survived');
      setTimeout(function tick() { throw new Error('Survived'); });
      await pause();
      Sentry.setTag('case', 'aborted');
      Promise.reject(Object.assign(new Error('Aborted'), { name: 'AbortError' }));
      await pause();`,
    plain: { exit: 0, errors: { survived: { level: 'fatal' } } },
    shows: ['mechanisms'],
  },

  'a rejection, after a child process has failed': {
    source: `
      const { spawn } = await import('node:child_process');
      await new Promise((resolve) => spawn(process.execPath, ['-e', 'process.exit(3)']).on('close', resolve));
      Sentry.setTag('case', 'rejection');
      Promise.reject(new Error('Nobody waited'));`,
    plain: { exit: 0, errors: { rejection: { handled: false } } },
    shows: ['mechanisms', 'exits', 'contexts'],
  },

  'an outage': {
    failsFirst: true,
    source: `named('outage', () => report(new Error('During the outage'))); await settle();`,
    plain: { cases: [] },
    shows: ['late'],
  },
};
