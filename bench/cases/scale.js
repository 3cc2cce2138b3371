import { capture, init } from 'causeline';

const RUNS = 7;

/** The milliseconds that `capture` takes with every default on, at each size, and how that grows. */
function row(name, sizes, make) {
  return {
    name,
    async measure() {
      const { close } = init({ adapters: [{ name: 'nowhere', send() {} }], rateLimit: false });
      const costs = sizes.map((size) =>
        Math.min(...Array.from({ length: RUNS }, () => timed(make(size)))),
      );
      await close();
      const growth = (costs.at(-1) / costs[0]).toFixed(1);
      return [
        `${costs.map((cost) => cost.toFixed(2)).join(', ')} ms: ${growth}× the cost for 100× the input`,
      ];
    },
  };
}

function timed(value) {
  const began = performance.now();
  capture(value);
  return performance.now() - began;
}

const LINKS = [100, 1000, 10_000];
const CHARACTERS = [50_000, 500_000, 5_000_000];

const errors = (count) => Array.from({ length: count }, (_, id) => new Error(`row ${id}`));
const chain = (count) => errors(count).reduce((cause, error) => Object.assign(error, { cause }));

/** Text that starts to match one of the redaction patterns over and over, and never does. */
const NEAR_MISSES = {
  'plain words': 'the order could not be saved ',
  'a private key': '-----BEGIN RSA PRIVATE ',
  'credentials in an address': '://a:b',
  'a token in an address': '://0123456789abcdef:',
  'a Go connection string': 'a:b:',
  'an encoded address': '%3A%2F%2Fa%3Ab',
  'an element': '<token>a ',
  'a secret parameter': '?code=1234567&',
  'a bearer token': 'Bearer token ',
  'basic credentials': 'Basic authentication ',
  'a JWT': 'eyJ1234.',
  'a key prefix': 'sk-0123456789012345678 ',
  'a webhook': '/api/webhooks/1234567890',
  'a short flag': 'mysql sshpass redis-cli ',
  'a curl user': ' -u aaaaaaaa',
  'bound parameters': '\n       params',
  'an assignment': 'token:1-',
  'a long name': 'a-',
  'a card number': '4242 4242 4242 ',
  'an e-mail address': 'ada.l@shop-',
  'JSON with a body': '{"body":[',
};

/** Errors whose fields a reader, or the copy of an unknown shape, must go through. */
const SHAPES = {
  'a statement': (fill) => ({ sql: `insert into t values ${fill("('a''b', $x$")}` }),
  'a row': (fill) => ({ code: '23514', severity: 'ERROR', detail: fill('Key (a)=(b, ') }),
  'a command line': (fill) => ({ cmd: fill('run "a \\" --b=c ') }),
  'an answer': (fill) => ({ response: { status: 400, headers: {}, data: fill('<title ada@') } }),
  'a GraphQL source': (fill) => ({ extensions: {}, source: { body: fill('f(a: b ') } }),
  'GraphQL strings': (fill) => ({ extensions: {}, source: { body: fill('f(a: "b\\"c" ') } }),
  'an unknown field': (fill) => ({ note: fill('{"input":"ada.l@4242 ') }),
};

export default [
  row('chains of 100, 1,000 and 10,000 links', LINKS, chain),
  row(
    'aggregates of 100, 1,000 and 10,000 members',
    LINKS,
    (count) => new AggregateError(errors(count)),
  ),
  ...Object.entries(NEAR_MISSES).map(([name, text]) =>
    row(
      `messages of 50 kB, 500 kB and 5 MB, like ${name}`,
      CHARACTERS,
      (length) => new Error(Buffer.alloc(length, text).toString()),
    ),
  ),
  ...Object.entries(SHAPES).map(([name, fields]) =>
    row(`fields of 50 kB, 500 kB and 5 MB, in ${name}`, CHARACTERS, (length) =>
      Object.assign(
        new Error('Refused'),
        fields((text) => Buffer.alloc(length, text).toString()),
      ),
    ),
  ),
];
