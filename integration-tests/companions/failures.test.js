import { expect, test } from 'vitest';
import { run } from '../support/app.js';

const SET_UP = `
  import { flush, init } from 'causeline';
  import { createFailures } from 'causeline/failures';

  const say = (...words) => console.log(words.join(' '));
  const adapter = (name) => ({
    name,
    send: ({ links, occurrences }) => say(name, links[0].message, occurrences),
  });
  const failures = createFailures();
  failures.register(RangeError, { descriptor: { title: 'Too many', description: '' } });
  failures.onFailure((failure, { uncaught }) => say('told', failure.describe().title, uncaught));
  failures.routeUncaught();
`;

const linesOf = ({ stdout }, start) => stdout.split('\n').filter((line) => line.startsWith(start));

test('a crash is told once and reported once, and still ends the process', async () => {
  const ended = await run(`${SET_UP}
    init({ adapters: [adapter('sent')] });
    Promise.reject(new Error('crash', { cause: new RangeError() }));
  `);

  expect(ended.code).toBe(1);
  expect(linesOf(ended, 'told')).toEqual(['told Too many true']);
  expect(linesOf(ended, 'sent')).toEqual(['sent crash 1']);
});

test('repeats that are only counted are each told, and so is an error after a second init', async () => {
  const ended = await run(`${SET_UP}
    process.on('uncaughtException', () => {});
    const raise = () => new Promise((done) => setImmediate(() => {
      done();
      throw new RangeError('flood');
    }));

    init({ adapters: [adapter('first')] });
    for (let count = 0; count < 40; count++) await raise();
    await flush();
    init({ adapters: [adapter('second')] });
    await raise();
  `);

  const counts = linesOf(ended, 'first').map((line) => Number(line.split(' ')[2]));
  expect(linesOf(ended, 'told')).toEqual(Array(41).fill('told Too many true'));
  expect(counts.length).toBeLessThan(40);
  expect(counts.reduce((sum, count) => sum + count)).toBe(40);
  expect(linesOf(ended, 'second')).toEqual(['second flood 1']);
});

test('a listener that throws during a crash is reported beside it', async () => {
  const ended = await run(`${SET_UP}
    init({ adapters: [adapter('sent')] });
    failures.onFailure(() => { throw new Error('broken'); });
    throw new Error('crash');
  `);

  expect(ended.code).toBe(1);
  expect(linesOf(ended, 'sent')).toEqual(['sent crash 1', 'sent An onFailure listener failed 1']);
});
