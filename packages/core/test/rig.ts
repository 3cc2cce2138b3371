import { onTestFinished, vi } from 'vitest';
import { useFullOutput } from '../src/format/full-output.js';
import { shared } from '../src/global/shared.js';
import { start } from '../src/reporter/start.js';

useFullOutput();

/** An adapter that records its attempts, and answers with `answer(report)`. */
export function recorder(answer = () => 'delivered', extras = {}) {
  const attempts = [];
  return {
    name: 'recorder',
    attempts,
    send(report, context, _explain, signal) {
      attempts.push(report);
      return answer(report, context, signal);
    },
    ...extras,
  };
}

/** A store in memory. Stores opened on one `texts` stand for processes that share a folder. */
export function memoryStore(texts = new Map(), owners = new Map()) {
  const store = {
    list: () =>
      [...texts].map(([name, text]) => ({ name, bytes: text.length, isFree: !owners.has(name) })),
    read: (name) => texts.get(name),
    claim: (name) => texts.has(name) && !owners.has(name) && Boolean(owners.set(name, store)),
    write: (name, text) => void (texts.set(name, text), owners.set(name, store)),
    remove: (name) => void texts.delete(name),
    release: () => owners.forEach((owner, name) => owner === store && owners.delete(name)),
    readBackOff: () => texts.backOff,
    writeBackOff: (text) => void (texts.backOff = text),
  };
  return store;
}

/** Starts a reporter on a host with no handlers and a clock that the test moves. */
export function startReporter(options = {}, host = {}) {
  if (!vi.isFakeTimers()) vi.useFakeTimers();
  const adapter = recorder();
  const warnings = [];
  const handle = start(
    { adapters: [adapter], onInternalError: ({ message }) => warnings.push(message), ...options },
    { install: () => () => {}, ...host },
  );
  const { reporter } = shared();
  onTestFinished(async () => {
    void handle.close();
    if (vi.isFakeTimers()) await vi.advanceTimersByTimeAsync(10_000);
    vi.useRealTimers();
  });
  return { ...handle, reporter, reports: adapter.attempts, warnings };
}

/** What a flush resolves to, once the clock has run for `ms`. */
export async function after(ms, promise) {
  await vi.advanceTimersByTimeAsync(ms);
  return promise;
}

export const CRASH = { level: 'fatal', handled: false };
export const messages = (reports) => reports.map(({ links }) => links[0].message);
export const occurrences = (reports) =>
  reports.reduce((sum, report) => sum + report.occurrences, 0);
