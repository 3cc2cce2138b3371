// What an app throws. Each is an expression, in which `n` is the number of the step.

const EVERYWHERE = {
  error: "new Error('Order ' + n + ' failed')",
  subclass: "new (class QueryError extends Error {})('Query ' + n)",
  named: "Object.assign(new Error('Declined ' + n), { name: 'CardError' })",
  'short chain': "new Error('Outer ' + n, { cause: new TypeError('Inner ' + n) })",
  'long chain':
    "[1, 2, 3, 4, 5, 6, 7].reduce((cause, depth) => new Error('Layer ' + depth + ' of ' + n, { cause }), new RangeError('Root'))",
  'text as a cause': "new Error('Lookup ' + n, { cause: 'No such product' })",
  'record as a cause': "new Error('Payment ' + n, { cause: { status: 402, plan: 'basic' } })",
  aggregate:
    "new AggregateError([new TypeError('First'), 'second', new Error('Third', { cause: new Error('Below') })], 'All of ' + n)",
  cycle: "((error) => Object.assign(error, { cause: error, self: error }))(new Error('Loop ' + n))",
  fields:
    "Object.assign(new Error('Refused ' + n), { code: 'E_PAY', status: 402, details: { tries: [1, 2] }, password: secret })",
  'secret in the message': "new Error('Login ' + n + ' failed: password=' + secret)",
  'long message': "new Error('Report ' + n + ' is wrong. '.repeat(300))",
  'several lines': "new Error('Step ' + n + ' failed\\n  at noon\\n  and again')",
  'no message': "Object.assign(new RangeError(), { name: 'Empty' + n })",
  'deep stack':
    "(function down(depth) { return depth ? down(depth - 1) : new Error('Deep ' + n); })(70)",
  'no stack': "Object.assign(new TypeError('Load ' + n + ' failed'), { stack: '' })",
  frozen: "Object.freeze(new Error('Frozen ' + n))",
  toJSON: "Object.assign(new Error('Serial ' + n), { toJSON: () => ({ short: true }) })",
  'message that is an object':
    "Object.assign(new TypeError(), { message: { error: { message: 'Quota ' + n } } })",
  DOMException: "new DOMException('Denied ' + n, 'NotAllowedError')",
  text: "'Text ' + n",
  number: '1000 + n',
  record: "({ status: 403, ['step' + n]: true, token: secret })",
  'record with a message': "({ code: -32000, message: 'Remote ' + n })",
  carrier: "({ error: new Error('Carried ' + n), attempt: 2 })",
  'carrier with a message': "({ message: 'Upload ' + n, reason: new Error('Held ' + n) })",
  list: "['first', 'item ' + n]",
  instance: 'new (class Outcome { constructor() { this["of" + n] = false; } })()',
};

export const VALUES = {
  node: {
    ...EVERYWHERE,
    'system error': "caught(() => fs.readFileSync('/no/such/file-' + n))",
    validation: "z.object({ ['age' + n]: z.number() }).safeParse({}).error",
    'many files': "through(() => new Error('Far ' + n))",
  },
  page: {
    ...EVERYWHERE,
    'error of the engine': "caught(() => JSON.parse('{' + ' '.repeat(n) + 'x'))",
    'error of the DOM': "caught(() => document.querySelector('#' + n))",
    ErrorEvent: "new ErrorEvent('error', { error: new Error('In an event ' + n) })",
    event: "new CustomEvent('custom' + n)",
  },
};
