import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { TraceableError, readChain } from '../src/index.js';
import { createRedactor } from '../src/redact/redactor.js';

const { text: mask } = createRedactor();
const read = (value, redact = true) => readChain(value, { redact });
const dataOf = (fields, redact) => read(Object.assign(new Error('x'), fields), redact)[0].data;

// In each row, the part in ⟨brackets⟩ is the secret.
const SECRETS = [
  'connect to postgres://app:⟨pw⟩@db/main failed',
  'redis://:⟨p@ssw0rd⟩@cache:6379',
  'amqp://app:⟨a/b#c⟩@queue/vhost',
  'mysql://root:⟨12345⟩@db/main',
  'https://⟨0123456789abcdef0123⟩@git.test/repo',
  'GET /v1/items?page=2&access_token=⟨a.b-c⟩&sort=name',
  'https://maps.test/api?key=⟨abc⟩&sig=⟨def⟩#top',
  'https://s3.test/a?X-Amz-Signature=⟨f00⟩&X-Amz-Date=2026',
  '/callback?code=⟨4f9a77e1c0⟩&state=1',
  'user%5Bpassword%5D=⟨x1⟩&user%5Bname%5D=ada',
  'rejected Bearer ⟨abc⟩ for /me',
  'Authorization: Bearer ⟨abc⟩ was refused',
  'authorization: ⟨Token 99a⟩\r\nHost: api.test',
  'sent Basic ⟨dXNlcjpwdw==⟩ twice',
  'Cookie: ⟨sid=1; theme=dark⟩\r\nAccept: */*',
  'bad jwt ⟨eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiIxIn0.c2ln⟩.',
  '-----BEGIN RSA PRIVATE KEY-----⟨\nMIIE\nabcd\n⟩-----END RSA PRIVATE KEY----- is invalid',
  '-----BEGIN PRIVATE KEY-----⟨\nMIIE cut short⟩',
  `Invalid API Key provided: ⟨${'sk_live_'}4eC39HqLyjWDarjt⟩`,
  `pushing with ⟨${'ghp_'}${'a1'.repeat(18)}⟩ failed`,
  `⟨${'AKIA'}ABCDEFGHIJKLMNOP⟩ is not allowed`,
  'Command failed: deploy --password ⟨x⟩ --region eu',
  'deploy --api-key=⟨k1⟩ --token "⟨two words⟩" -v',
  'PGPASSWORD=⟨hunter2⟩ psql -h db',
  'mysql -u root -p⟨hunter2⟩ shop',
  'curl -u ada:⟨hunter2⟩ https://api.test',
  '{"user":"ada","password":"⟨a \\" b⟩","pin":⟨1234⟩,"age":7}',
  '{\\"client_secret\\":\\"⟨abc⟩\\",\\"id\\":1}',
  "{ apiKey: '⟨abc⟩', tokens: ⟨[ 'a', 'b' ]⟩, retries: 3 }",
  'Server=db;User Id=sa;Password=⟨p,w)1⟩;Database=shop',
  'login failed with password: ⟨swordfish⟩ for ada',
  'Invalid token: ⟨a8f3k2⟩',
  '<user>ada</user><password>⟨two words⟩</password>next',
  'dial app:⟨pw⟩@tcp(db:3306)/main and jdbc:oracle:thin:app/⟨pw⟩@db',
  'x-auth-key: ⟨a1⟩ curl -uada:⟨pw⟩ /a?app_key=⟨b2⟩',
  JSON.stringify(JSON.stringify(JSON.stringify({ password: '⟨x⟩', id: 1 }))),
  'smtp://ada@shop.test:⟨pw⟩@smtp.test:587',
  'postgres://app:⟨1234#x⟩@db/main',
  '/connect?url=postgres%3A%2F%2Fapp%3A⟨p%21w⟩%40db',
  'password   = ⟨hunter2⟩',
  '{"password":\n  "⟨hunter2⟩"}',
  '{"credentials":⟨{"a":{"b":"}"},"v":"x"}⟩,"id":1}',
  'Authorization=⟨Token abc⟩ page=2',
  'a URL that includes credentials: http://app:⟨pw⟩@api.test/v1',
  'Failed query: select * from users where email = $1\nparams: ⟨ada@shop.test,42⟩',
  'Failed to verify token: ⟨a8f3k2⟩ for ada',
  'Failed to verify token: ⟨open-sesame⟩',
  'Failed to check password: ⟨swordfish⟩',
  'Failed to check password: ⟨hunter2⟩ is too short',
  'Failed to log in with password: ⟨swordfish⟩ for ada',
  'Error sending otp: ⟨482913⟩ to ada',
  'Could not parse cookie: ⟨sid=1; theme=dark⟩',
  'Could not parse credentials: ⟨{"user":"ada","key":"x"}⟩',
  'Could not check authorization: ⟨Token 99a⟩',
  'token: ⟨sesame⟩ was refused',
  'token: ⟨482913⟩, tokenCode: ⟨482913⟩',
  'GET app:session:⟨abc⟩ failed',
  'fetch(`/a?key=⟨abc⟩`, { password: `⟨two words⟩` }, `token=⟨abc⟩`);',
  'POST https://chat.test/api/v10/webhooks/1319654380417200128/⟨Zq9xKp2-LmV7_aRt5YwB3nHc⟩?wait=1',
  'https://rpc.test/v3/⟨9aa3d95b3bc440fa88ea12eaa4456161⟩ answered 429',
  'bots.test/bot7041:⟨AAHdqTcvCH1vGWJxfSeofSAs0K5PALDsaw⟩/getMe',
  'GET /reset/⟨Zq9xKp2LmV7aRt5YwB3nHc4D⟩ 404',
  '/users?page=2&to=⟨ada%40shop.test⟩&cc=⟨bo@shop.test⟩',
];

const ORDINARY = [
  "Cannot read properties of undefined (reading 'token')",
  'Unexpected token \'<\', "<!DOCTYPE "... is not valid JSON',
  'Unexpected token: }',
  'connect ECONNREFUSED 127.0.0.1:5432',
  'connect ECONNREFUSED auth:8080',
  'getaddrinfo ENOTFOUND token-service',
  'GET http://token-service:8080/v1/keys?page=2&code=404 returned 503',
  'http://localhost:5173/@vite/client:12:3',
  'http://[::1]:3000/node_modules/@scope/pkg/index.js',
  "ENOENT: no such file or directory, open '/run/secrets/db_password'",
  'password authentication failed for user "app"',
  'JsonWebTokenError: jwt malformed',
  'TokenExpiredError: jwt expired',
  'Failed to refresh token: connect ETIMEDOUT',
  'Could not load credentials: Request failed with status code 500',
  'failed to read secret: ENOENT',
  'Invalid token: expired',
  'usage: login <user> <password>, where the token > 0 is a Promise<Token>.',
  'Missing Bearer prefix; docker run -u 1000:1000 shop failed',
  'Could not load credentials: ETIMEDOUT',
  'Failed to create session: 503 Service Unavailable',
  'update sessions s set seen = now() from tokens t where token = t.token',
  'GET https://packages.example.test: 404 for package @scope/pkg',
  'ssh://git@code.test:22/shop/api.git and http://api.test:8080?to=logo@2x.png',
  'Bearer token is missing',
  'Basic authentication failed',
  'option --password is required',
  'max_tokens: 4096 exceeds the limit; token_type=bearer; withCredentials: true',
  'duplicate key value violates unique constraint "users_email_key"',
  'select id from users where password_hash = $1 and token = ?',
  'order 7c9e6679-7425-40de-944b-e07fc1f90ae7 at commit 9fceb02d0ae598e95dc970b74767f19372d61af8',
  'git@github.com:shop/api.git and ada@shop.test',
  'tests passed: 3, bypass=1, author: Ada, task-scheduler-worker-number-one',
  'Error refreshing token: invalid_grant',
  'Error refreshing token: Token has been expired or revoked.',
  'Failed to refresh token: {"error":"invalid_grant"}',
  'Failed to verify token: "exp" claim timestamp check failed',
  'Failed to get the access token: AADSTS50173: The grant has expired',
  'Failed to create session: ER_DUP_ENTRY',
  'Failed to reset password: ECONNREFUSED 127.0.0.1:25',
  'Failed to reset password: auth/weak-password',
  'Failed to hash password: out of memory',
  'Could not send OTP: timeout',
  'Invalid token: token_revoked',
  'refreshToken: invalid_grant',
  'Missing secret: STRIPE_KEY',
  'Too many tokens: 131072 > 128000',
  'secretsmanager:GetSecretValue on arn:aws:secretsmanager:eu-west-1:1234:secret:prod/db-AbCdEf',
  'authorization: user 7 lacks role admin',
  '\x1b[31mFailed\x1b[39m to connect',
  'https://api.test/orders/7C9E6679-7425-40DE-944B-E07FC1F90AE7/items/1319654380417200128',
  'https://api.test/users/507f1f77bcf86cd799439011/jobs/01ARZ3NDEKTSV4RRFFQ69G5FAV',
  'https://api.test/v1/payment_intents/pi_3MtwBwLkdIwHu7ix28a3tqPa/createOrderInvoiceForUser',
  'https://blog.test/2026-01-15-top-10-tips-for-2026/Annual-Report-2026-Q1-Final-v2',
  'https://cdn.test/img/9aa3d95b3bc440fa88ea12eaa4456161.png',
  'https://cdn.test/9aa3d95b3bc440fa88ea12eaa4456161/chunks/index-CqXwLmPa.js',
  'https://code.test/shop/api/commits/9fceb02d0ae598e95dc970b74767f19372d61af8',
  "ENOENT: open '/var/folders/zz/zyxvpxvq6csfxvn1n0000000000000a1/T/upload'",
];

describe('text', () => {
  test.each(SECRETS)('%j', (row) => {
    const masked = mask(row.replace(/[⟨⟩]/g, ''));
    expect(masked).toBe(row.replace(/⟨[^⟩]*⟩/g, '[redacted]'));
    expect(mask(masked)).toBe(masked);
  });

  test.each(ORDINARY)('%j passes unchanged', (message) => {
    expect(mask(message)).toBe(message);
  });

  test.each([
    ['Bearer \x1b[32mabc\x1b[39m', 'Bearer [redacted]'],
    ["{ \x1b[1mpassword\x1b[22m: \x1b[32m'a b'\x1b[39m }", "{ password: '[redacted]' }"],
    [JSON.stringify('token=\x1b[1mabc\x1b[0m'), '"token=[redacted]"'],
  ])('a colour code hides no secret in %j', (text, masked) => {
    expect(mask(text)).toBe(masked);
  });

  test('a frame keeps its position when its address is masked', () => {
    const stack = 'Error: x\n    at load (https://app:pw@cdn.test/a.js?token=abc:12:7)';
    expect(read(Object.assign(new Error('x'), { stack }))[0].frames).toEqual([
      {
        text: 'at load (https://app:[redacted]@cdn.test/a.js?token=[redacted]:12:7)',
        function: 'load',
        file: 'https://app:[redacted]@cdn.test/a.js?token=[redacted]',
        line: 12,
        column: 7,
      },
    ]);
  });

  test('a secret that lies across the cut is masked before it', () => {
    for (let start = 8130; start < 8200; start++) {
      const message = `${' '.repeat(start)}postgres://app:${'S'.repeat(40)}@db ${'x'.repeat(9000)}`;
      expect(read(new Error(message))[0].message).not.toMatch('S');
    }
  });

  test('a secret at the end of what is read does not show when masks shrink the rest', () => {
    const message = `token=${'a'.repeat(12_250)} postgres://app:${'S'.repeat(100)}@db`;
    expect(read(new Error(message))[0].message).toMatch(
      /^token=\[redacted\]… \[\d+ more characters\]$/,
    );
  });
});

describe('fields', () => {
  test.each([
    'password',
    'PASSWORD',
    'db_pass',
    'dbPwd',
    'newPassword2',
    'X-Api-Key',
    'api key',
    'Set-Cookie',
    'Proxy-Authorization',
    'refreshToken',
    'client.secret',
    'auth',
    'sessionId',
    'AWS_SECRET_ACCESS_KEY',
  ])('%s is masked, whatever it holds', (key) => {
    expect(dataOf({ a: { [key]: 'x' }, b: { [key]: { nested: 1 } } })).toEqual({
      a: { [key]: '[redacted]' },
      b: { [key]: '[redacted]' },
    });
  });

  test('what helps debugging stays', () => {
    const fields = {
      code: 'E1',
      status: 401,
      path: '/login',
      userId: 7,
      key: 'cart:7',
      tokenType: 'access',
      maxTokens: 9,
      tokensUsed: 812,
      tokenDecimals: '18',
      author: 'ada',
      hasPassword: true,
      token: null,
    };
    expect(dataOf(fields)).toEqual(fields);
  });

  test('a value is masked by a name that stands beside it', () => {
    const data = {
      flags: ['--token', 'x', '-v'],
      headers: [['Cookie', 'x']],
      issue: { path: 'password', value: 'x' },
    };
    expect(read(new TraceableError('x', { data }))[0].data).toEqual({
      flags: ['--token', '[redacted]', '-v'],
      headers: [['Cookie', '[redacted]']],
      issue: { path: 'password', value: '[redacted]' },
    });
  });

  test("bound parameters are masked in the query's error and in its wrappers, and the SQL stays", () => {
    const query = 'insert into users (email, active) values ($1, $2)';
    const cause = Object.assign(new Error(`${query} failed for ada@shop.test`), {
      query,
      params: ['ada@shop.test', 'active'],
      code: '23505',
      detail: 'Key (email)=(ada@shop.test) already exists.',
    });
    expect(read(new Error(`saving: ${cause.message}`, { cause }))).toMatchObject([
      { message: `saving: ${query} failed for [redacted]` },
      {
        data: {
          query,
          params: '[redacted]',
          code: '23505',
          detail: 'Key (email)=([redacted]) already exists.',
        },
      },
    ]);
  });

  test('a secret field is also masked where a message repeats it', () => {
    expect(
      read(new TraceableError('hunter2 is too short', { data: { password: 'hunter2' } }))[0]
        .message,
    ).toBe('[redacted] is too short');
  });

  test("a process's output and a request's body are only named", () => {
    expect(
      dataOf({
        pid: 1,
        all: 'x',
        stdout: 'x',
        stderr: 'x',
        output: ['x'],
        config: { method: 'post', headers: {}, data: 'x' },
      }),
    ).toEqual({
      pid: 1,
      all: '[omitted]',
      stdout: '[omitted]',
      stderr: '[omitted]',
      output: '[omitted]',
      config: { method: 'post', headers: {}, data: '[omitted]' },
    });
  });

  test('a query is masked as it would be in its address, and arguments as on their command line', () => {
    const data = {
      params: { key: 'x', code: '404', page: 2 },
      query_string: 'code=4f9a77e1c0&page=2',
      path: 'mysql',
      spawnargs: ['-px', '--token', 'a b', 'shop'],
    };
    expect(read(new TraceableError('x', { data }))[0].data).toEqual({
      params: { key: '[redacted]', code: '404', page: 2 },
      query_string: 'code=[redacted]&page=2',
      path: 'mysql',
      spawnargs: 'mysql -p[redacted] --token "[redacted]" shop',
    });
  });

  test('a bound value is left alone in a path', () => {
    const stack = 'Error: x\n    at list (/app/admin/users.js:1:2)\nfor admin';
    const [{ frames }] = read(
      Object.assign(new Error('x'), { stack, sql: 'select ?', params: ['admin'] }),
    );
    expect(frames).toMatchObject([{ file: '/app/admin/users.js' }, { text: 'for [redacted]' }]);
  });

  test('a thrown object is masked in its title too', () => {
    expect(read({ user: 'ada', password: 'x' })[0].message).toBe(
      '{"user":"ada","password":"[redacted]"}',
    );
  });
});

describe('options', () => {
  test('keys and patterns are added to the defaults', () => {
    const redact = { keys: ['tax_id', /^iban/g], patterns: [/\d{4}-\d{4}/] };
    expect(
      dataOf(
        { taxId: 1, iban1: 2, iban2: 3, token: 4, note: 'TAX-ID=5 1111-2222 3333-4444' },
        redact,
      ),
    ).toEqual({
      taxId: '[redacted]',
      iban1: '[redacted]',
      iban2: '[redacted]',
      token: '[redacted]',
      note: 'TAX-ID=[redacted] [redacted] [redacted]',
    });
  });

  test('`allow` exempts a name, but not a form, an inner name or one of `keys`', () => {
    const data = {
      tokenSymbol: 'ETH',
      auth: { kind: 'oauth', header: 'Bearer abc', password: 'x' },
      note: 'tokenSymbol=ETH',
      tokenSalt: 'abc',
    };
    const redact = { allow: [/^token/, 'Auth'], keys: ['tokenSalt'] };
    expect(read(new TraceableError('x', { data }), redact)[0].data).toEqual({
      ...data,
      auth: { kind: 'oauth', header: 'Bearer [redacted]', password: '[redacted]' },
      tokenSalt: '[redacted]',
    });
  });

  test('`allow` takes only names', () => {
    expect(() => read('x', { allow: 'note' })).toThrow('"redact.allow" must be an array');
  });

  test('false masks nothing', () => {
    expect(dataOf({ token: 'Bearer abc', stdout: 'x' }, false)).toEqual({
      token: 'Bearer abc',
      stdout: 'x',
    });
  });
});

test('a planted secret never survives, whatever surrounds it and wherever it lies', () => {
  const carriers = [
    (secret) => `postgres://app:${secret}@db/main`,
    (secret) => `https://api.test/a?b=1&api_key=${secret}`,
    (secret) => `Bearer ${secret}`,
    (secret) => `--password ${secret}`,
    (secret) => JSON.stringify({ refresh_token: secret }),
    (secret) => JSON.stringify(JSON.stringify({ Password: secret })),
    (secret) => `\r\nCookie: a=${secret}\r\n`,
    (secret) => `eyJhbGciOiJIUzI1NiJ9.${secret}.${secret}`,
  ];
  const places = [
    (text) => text,
    (text) => new Error(text),
    (text) => new Error('x', { cause: { reason: text } }),
    (text) => new AggregateError([new Error(text)]),
    (text) => Object.assign(new Error('x'), { name: text, list: [{ text }], [text]: 1 }),
    (text) =>
      Object.assign(new Error('x'), { stack: `Error: ${text}\n    at f (/a.js:1:1)\n${text}` }),
  ];
  const noise = fc.string({ maxLength: 60 });
  fc.assert(
    fc.property(
      fc.stringMatching(/^S3[A-Za-z0-9]{10,30}$/),
      fc.constantFrom(...carriers),
      fc.constantFrom(...places),
      noise,
      noise,
      (secret, carry, place, before, after) => {
        expect(JSON.stringify(read(place(`${before} ${carry(secret)} ${after}`)))).not.toMatch(
          secret.slice(0, 10),
        );
      },
    ),
    { numRuns: Math.max(fc.readConfigureGlobal().numRuns, 1000) },
  );
});
