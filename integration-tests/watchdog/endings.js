// The ways in which a watched process ends. The tests take each once, and the soak takes them at random.
//
// `script` runs after `init`, and `act` is what is then done to it. `ends` is the signal or code that plain
// Node ends with. `reports` must arrive by the end of the next start, and only `mayReport` beside them.

import { BLOCKED_MS } from './drive.js';

const WAITS = "stay(); setImmediate(say, 'ready');";

const sends =
  (...signals) =>
  async ({ said, kill }) => {
    await said('ready');
    signals.forEach(kill);
  };

export const QUIET = [
  { name: 'a normal end', script: 'setTimeout(() => {}, 150);', ends: 0 },
  { name: 'process.exit at once', script: 'process.exit(3);', ends: 3 },
  { name: 'process.exit later', script: 'stay(); setTimeout(process.exit, 150, 4);', ends: 4 },
  { name: 'an await that never settles', script: 'await new Promise(() => {});', ends: 13 },
  ...['SIGTERM', 'SIGINT', 'SIGHUP'].map((signal) => ({
    name: signal,
    script: WAITS,
    act: sends(signal),
    ends: signal,
  })),
  {
    name: 'a signal that the app raises',
    script: "process.kill(process.pid, 'SIGTERM'); process.exit(9);",
    ends: 'SIGTERM',
  },
  {
    name: 'a signal in the last turn of the loop',
    script: "setTimeout(() => { say('ready'); while (!isTold()) nap(10); }, 150);",
    act: async (app) => (await sends('SIGTERM')(app), app.tell()),
    ends: 'SIGTERM',
  },
  {
    name: 'a graceful shutdown',
    script: `const timer = stay();
      process.prependOnceListener('SIGTERM', () => setTimeout(clearInterval, 300, timer));
      setImmediate(say, 'ready');`,
    act: sends('SIGTERM'),
    ends: 0,
  },
  {
    name: 'a second signal during a graceful shutdown',
    script: `process.once('SIGINT', () => say('closing')); ${WAITS}`,
    act: async (app) => (await sends('SIGINT')(app), await app.said('closing'), app.kill('SIGINT')),
    ends: 'SIGINT',
  },
  {
    name: 'SIGTERM beside signal-exit',
    script: `import { onExit } from 'signal-exit'; onExit((_, signal) => void say(signal)); ${WAITS}`,
    act: sends('SIGTERM'),
    ends: 'SIGTERM',
    prints: 'ready\nSIGTERM\n',
  },
  {
    name: 'a crash',
    script: 'setTimeout(() => { throw failure(); });',
    ends: 1,
    reports: ['fatal Error'],
  },
  {
    name: 'a crash whose listener aborts',
    script: `process.on('uncaughtException', () => process.abort());
      setTimeout(() => { throw failure(); });`,
    ends: 'SIGABRT',
    reports: ['fatal Error'],
  },
];

const LEAKS = `const sessions = [];
  function remember(count) {
    for (let i = 0; i < count; i++) sessions.push({ basket: new Array(100).fill(i) });
  }
  function render() {
    return Array.from({ length: 20_000 }, (_, i) => ({ i })).length;
  }`;

const EXHAUSTED = {
  flags: ['--max-old-space-size=128'],
  // A busy machine can take any time over the last collections.
  blockedMs: 600_000,
  ends: 'SIGABRT',
};

export const DEATHS = [
  { name: 'SIGKILL', script: WAITS, act: sends('SIGKILL'), ends: 'SIGKILL' },
  { name: 'a segmentation fault', script: WAITS, act: sends('SIGSEGV'), ends: 'SIGSEGV' },
  { name: "native code's abort", script: WAITS, act: sends('SIGABRT'), ends: 'SIGABRT' },
  {
    name: 'a fault as the app loads',
    script: "process.kill(process.pid, 'SIGSEGV'); nap(60_000);",
    ends: 'SIGSEGV',
  },
  {
    name: 'a kill after a shutdown that hangs',
    script: `process.on('SIGTERM', () => {}); ${WAITS}`,
    async act(app) {
      await sends('SIGTERM')(app);
      await app.stored(({ signal, hearsSignals }) => signal && hearsSignals);
      app.kill('SIGKILL');
    },
    ends: 'SIGKILL',
    data: { lastSignal: 'SIGTERM' },
  },
  {
    name: 'process.abort',
    script: 'function giveUp() { process.abort(); } setTimeout(() => giveUp());',
    ends: 'SIGABRT',
    reports: ['fatal ProcessAborted in giveUp'],
    data: { certainty: 'certain' },
  },
  {
    ...EXHAUSTED,
    name: 'a slow leak',
    script: `${LEAKS} setInterval(() => (remember(1000), render()), 20);`,
    reports: ['fatal HeapExhausted in remember', 'warning HeapNearLimit in remember'],
    data: { certainty: 'likely', heapLimitMb: 128 },
  },
  {
    ...EXHAUSTED,
    name: 'a slow leak of objects that leave their pages half empty',
    script: `const texts = [];
      function remember() { for (let i = 0; i < 10; i++) texts.push(Buffer.alloc(90_000, 97).toString()); }
      setInterval(() => remember(), 20);`,
    reports: ['fatal HeapExhausted in remember'],
    mayReport: 'warning HeapNearLimit in remember',
    data: { certainty: 'likely', heapLimitMb: 128 },
  },
  ...[
    ['a loop that fills the heap at full speed', '0'],
    ['a loop that fills the heap, and spends its time elsewhere', 'nap(5)'],
  ].map(([name, pause]) => ({
    ...EXHAUSTED,
    name,
    script: `${LEAKS} setTimeout(() => { for (;;) remember(1000), ${pause}; });`,
    reports: ['fatal HeapExhausted in remember'],
    mayReport: 'warning HeapNearLimit in remember',
    data: { certainty: 'likely', heapLimitMb: 128 },
  })),
  {
    ...EXHAUSTED,
    name: 'one call that fills the heap',
    script: `const text = '[' + '[[[[]]]],'.repeat(2e6) + '0]'; setTimeout(JSON.parse, 500, text);`,
    reports: ['fatal HeapExhausted'],
    data: { certainty: 'possible' },
  },
].map((death) => ({ reports: ['fatal ProcessDied'], data: { certainty: 'unknown' }, ...death }));

const isBlocked = ({ stalledMs }) => stalledMs >= BLOCKED_MS + 200;

/** The block goes on until the vendor has its report, and the process is then killed. */
const endless = (name, body, signal = 'SIGKILL') => ({
  name,
  script: `async function price() { ${body} } setTimeout(() => price());`,
  async act({ until, arrived, kill }) {
    await until(() => arrived().length > 0);
    kill(signal);
  },
  ends: signal,
  reports: ['error EventLoopBlocked in price', 'fatal EventLoopBlocked in price'],
});

export const BLOCKS = [
  {
    name: 'a block that ends',
    script: 'function price() { while (!isTold()) nap(10); } setTimeout(() => price());',
    act: async ({ stored, tell }) => (await stored(isBlocked), tell()),
    ends: 0,
    reports: ['error EventLoopBlocked in nap'],
  },
  {
    name: 'a synchronous call that returns, with a signal waiting',
    script: `import { execSync } from 'node:child_process';
      function build() { execSync('until [ -e told-' + process.pid + ' ]; do sleep 0.05; done'); }
      function tidy() { nap(300); }
      stay(); setTimeout(() => (build(), tidy()));`,
    act: async ({ stored, tell, kill }) => (await stored(isBlocked), kill('SIGTERM'), tell()),
    ends: 'SIGTERM',
    reports: ['error EventLoopBlocked in build'],
  },
  {
    name: 'a kill in a synchronous call',
    script: `import { execSync } from 'node:child_process';
      setTimeout(() => execSync('until [ -e told-' + process.pid + ' ]; do sleep 0.05; done'));`,
    act: async ({ stored, tell, kill }) => (await stored(isBlocked), kill('SIGKILL'), tell()),
    ends: 'SIGKILL',
    reports: ['fatal EventLoopBlocked'],
  },
  {
    ...endless(
      'a job that loads half a heap and then never ends',
      'globalThis.rows = Array.from({ length: 600_000 }, (_, id) => ({ id, tags: [id] })); for (;;);',
    ),
    flags: ['--max-old-space-size=128'],
  },
  endless('SIGTERM in an endless loop', 'for (;;);', 'SIGTERM'),
  endless('a regular expression', "/^(a+)+$/.test('a'.repeat(60) + '!');"),
  endless('endless microtasks', 'for (;;) { await null; for (let i = 0; i < 1e3; i++); }'),
  endless('Atomics.wait', 'Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);'),
].map((block) => ({ blockedMs: BLOCKED_MS, ...block }));
