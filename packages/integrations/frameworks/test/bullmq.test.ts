import { expect, onTestFinished, test } from 'vitest';
import { start } from '@causeline/core/for-hosts';
import { bullmqErrors } from '../src/index.js';

const JOB = { queueName: 'mail', name: 'receipt', id: '7', opts: { attempts: 3 } };
const named = (name) => Object.assign(new Error('x'), { name });

async function levelsAfter(job, error) {
  const reports = [];
  const adapters = [{ name: 'own', send: (report) => void reports.push(report) }];
  onTestFinished(start({ adapters }, { install: () => () => {} }).close);
  const processor = bullmqErrors(() => Promise.reject(error));
  await expect(processor({ ...JOB, ...job })).rejects.toBe(error);
  return reports.map(({ level, tags }) => `${level} ${tags['job.attempt']}`);
}

test.each([
  ['will be retried', { attemptsMade: 1, attemptsStarted: 2 }, named('Error'), ['warning 2']],
  ['is the last', { attemptsMade: 2, attemptsStarted: 3 }, named('Error'), ['error 3']],
  ['is the last in version 4', { attemptsMade: 3 }, named('Error'), ['error 3']],
  ['cannot be recovered', { attemptsStarted: 1 }, named('UnrecoverableError'), ['error 1']],
  ['only delays the job', { attemptsStarted: 1 }, named('DelayedError'), []],
  ['is a rate limit', { attemptsStarted: 1 }, new Error('bullmq:rateLimitExceeded'), []],
])('a failure that %s', async (_, job, error, levels) => {
  expect(await levelsAfter(job, error)).toEqual(levels);
});

test('the processor keeps its parameters, by which BullMQ knows to give it a signal', async () => {
  const processor = bullmqErrors((job, token, signal) => [token, signal]);
  expect([processor.length, await processor(JOB, 't', 's')]).toEqual([3, ['t', 's']]);
});

test("a sandboxed processor's path is refused, with what to do", () => {
  expect(() => bullmqErrors('./mail.js')).toThrow('wrap the function that its file exports');
});
