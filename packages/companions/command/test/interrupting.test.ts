import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { command } from '../src/index.js';
import { manual, messagesOf, raise, recordReports } from './fixture.js';

beforeEach(() => void vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'] }));
afterEach(() => void vi.useRealTimers());

describe('cancel', () => {
  test.each(['resolve', 'reject'] as const)('aborts, and a late %s is ignored', async (late) => {
    const reports = recordReports();
    const onCancel = vi.fn();
    const { action, calls } = manual({ onCancel, timeout: 100 });
    const timersOfReporter = vi.getTimerCount();
    const outcome = action.runAsync(1);
    action.cancel();
    action.cancel();
    expect(vi.getTimerCount()).toBe(timersOfReporter);
    expect(await outcome).toEqual({ status: 'cancelled', args: [1] });
    expect([calls[0]!.signal.aborted, onCancel.mock.calls]).toEqual([true, [['cancel']]]);

    action.run(2);
    await calls[0]![late](new Error('late'));
    expect([action.state.value, action.value]).toEqual([
      { status: 'running', args: [2] },
      undefined,
    ]);
    expect([calls[1]!.signal.aborted, await reports()]).toEqual([false, []]);
  });

  test('from a listener to the start keeps the function from being called', () => {
    const { action, calls } = manual();
    action.isRunning.listen(action.cancel);
    action.run();
    expect([action.state.value.status, calls]).toEqual(['cancelled', []]);
  });
});

describe('a timeout', () => {
  test('aborts, calls onCancel and is a reported failure', async () => {
    const reports = recordReports();
    const onCancel = vi.fn();
    const { action, calls } = manual({ onCancel, timeout: 100 });
    action.run();
    vi.advanceTimersByTime(99);
    expect(action.isRunning.value).toBe(true);
    vi.advanceTimersByTime(1);
    await calls[0]!.resolve('late');
    const { reason } = calls[0]!.signal;
    expect([reason.name, onCancel.mock.calls]).toEqual(['TimeoutError', [['timeout']]]);
    expect(action.state.value).toEqual({ status: 'failure', args: [], error: reason });
    expect(messagesOf(await reports())).toEqual([
      ['Command "save" failed', 'No outcome after 100 ms'],
    ]);
  });

  test('between attempts keeps their error as its cause', async () => {
    const reports = recordReports();
    command(() => raise('offline'), { name: 'save', timeout: 300, retry: { attempts: 9 } }).run();
    vi.advanceTimersByTime(300);
    expect(messagesOf(await reports())).toEqual([
      ['Command "save" failed', 'No outcome after 300 ms', 'offline'],
    ]);
  });
});

describe('retry', () => {
  test('doubles the wait up to a limit, and reports the last failure only', async () => {
    const reports = recordReports();
    const [start, times] = [Date.now(), [] as number[]];
    const work = () => raise(`try ${times.push(Date.now() - start)}`);
    command(work, { name: 'save', retry: { attempts: 5, delay: 10, maxDelay: 30 } }).run();
    vi.advanceTimersByTime(1000);
    expect(times).toEqual([0, 10, 30, 60, 90]);
    expect(await reports()).toMatchObject([
      { links: [{ data: { attempts: 5 } }, { message: 'try 5' }] },
    ]);
  });

  test('stays running until an attempt succeeds', async () => {
    const { action, calls } = manual({ retry: { attempts: 3 } });
    action.run();
    await calls[0]!.reject('offline');
    vi.advanceTimersByTime(200);
    await calls[1]!.resolve(1);
    expect(action.history).toEqual([{ status: 'success', args: [], value: 1 }]);
  });

  test('ends with an error that is not worth it', async () => {
    const when = vi.fn((error: unknown) => error === 'offline');
    const { action, calls } = manual({
      retry: { attempts: 9, when },
      errorFilter: () => 'neither',
    });
    action.run();
    await calls[0]!.reject('offline');
    vi.advanceTimersByTime(200);
    await calls[1]!.reject('denied');
    expect(when.mock.calls.join(' ')).toBe('offline,1 denied,2');
    expect([action.lastFailure?.error, vi.getTimerCount()]).toEqual(['denied', 0]);
  });

  test('ends when cancelled during the wait', async () => {
    const { action, calls } = manual({ retry: { attempts: 3 } });
    action.run();
    await calls[0]!.reject('offline');
    action.cancel();
    expect([action.state.value.status, vi.getTimerCount()]).toEqual(['cancelled', 0]);
  });
});
