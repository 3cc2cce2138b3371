import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { getHeapStatistics } from 'node:v8';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { findCgroup, readCgroup } from '../src/watchdog/cgroup.js';
import { deathOf, reportOf } from '../src/watchdog/findings.js';
import { findHeapLimit } from '../src/watchdog/heap-limit.js';
import { keepingLastMatch } from '../src/watchdog/last-match.js';
import {
  type Cgroup,
  type Memory,
  type StoredRun,
  blankHead,
  decode,
  encodeRest,
} from '../src/watchdog/run.js';

const MB = 2 ** 20;
const text = readFileSync(join(import.meta.dirname, 'fixtures/run-v1.json'), 'utf8');
const leaked = decode(text) as StoredRun;

describe('a run of version 1', () => {
  test('gives its report', () => {
    const [error, options] = reportOf(deathOf(leaked, undefined)!);
    expect(error.stack).toMatch(
      /^HeapExhausted: .* 255 of 256 MB\n +at remember .*\n +at checkout/,
    );
    expect(options).toMatchObject({
      level: 'fatal',
      fingerprint: ['HeapExhausted', 'remember (shop.js)'],
      data: { uptimeMs: 10_599, cgroupLimitMb: 512, inFlight: ['GET /checkout'] },
    });
  });

  test('is what is written today', () => {
    const { stalledMs: _stall, lastRssMb: _rss, ...run } = leaked;
    expect(decode(blankHead() + encodeRest(run))).toEqual({ ...leaked, lastRssMb: 0 });
    expect(encodeRest({} as StoredRun)).toBe(',"format":"causeline.run","version":1}');
  });
});

describe('the cause of a death', () => {
  const cgroup = { ...(leaked.cgroup as Cgroup), usedMb: 100 };
  const calm: Memory = { ...leaked.memory, heapMb: 120, largeMb: 1, recent: [[120, 322]] };

  function causeOf(
    run: Partial<StoredRun>,
    memory: Partial<Memory>,
    now?: Partial<Cgroup>,
  ): string {
    const stored = { ...leaked, cgroup, memory: { ...calm, ...memory }, ...run };
    const finding = deathOf(stored, { ...cgroup, ...now });
    return finding ? `${finding.certainty} ${finding.name}` : 'none';
  }

  test.each<[string, string, ...Parameters<typeof causeOf>]>([
    ['no evidence', 'unknown ProcessDied', {}, {}],
    ['no listener for SIGTERM', 'none', { hearsSignals: false }, {}],
    ['a stall', 'unknown ProcessDied', { stalledMs: 4999 }, {}],
    ['a block', 'certain EventLoopBlocked', { stalledMs: 5000, hearsSignals: false }, {}],
    ['a kill in its cgroup', 'likely OutOfMemoryKill', {}, { heapMb: 250 }, { oomKills: 1 }],
    ['a kill in a new cgroup', 'unknown ProcessDied', {}, {}, { oomKills: 1, inode: 1 }],
    ['a full cgroup', 'possible OutOfMemoryKill', { cgroup: { ...cgroup, usedMb: 500 } }, {}],
    ['a heap that grew fast', 'likely HeapExhausted', {}, { growthMb: 70 }],
    [
      'garbage that grew fast',
      'unknown ProcessDied',
      {},
      { growthMb: 70, collected: { heapMb: 40 } },
    ],
    ['much garbage', 'unknown ProcessDied', {}, { heapMb: 210, collected: { heapMb: 120 } }],
    [
      'pages that a collection left full',
      'likely HeapExhausted',
      {},
      { heapMb: 170, pagesMb: 240, collected: { heapMb: 160, pagesMb: 230 } },
    ],
    [
      'pages that have filled since',
      'possible HeapExhausted',
      {},
      { pagesMb: 240, collected: { heapMb: 120 } },
    ],
    [
      'a block after a large map grew',
      'certain EventLoopBlocked',
      { stalledMs: 5000 },
      { heapMb: 150, largeMb: 60 },
    ],
    ['growth that only the thread saw', 'possible HeapExhausted', { lastRssMb: 500 }, {}],
    ['a large map that grew', 'possible HeapExhausted', {}, { heapMb: 150, largeMb: 60 }],
    ['a large map that did not', 'unknown ProcessDied', {}, { largeMb: 100 }],
  ])('with %s is: %s', (_, cause, ...evidence) => {
    expect(causeOf(...evidence)).toBe(cause);
  });

  test('is not put down to a function that happened to be running', () => {
    expect(deathOf({ ...leaked, memory: calm }, undefined)?.sample).toBeUndefined();
  });
});

describe('the cgroup', () => {
  function figuresOf(files: Record<string, string | number>): Cgroup | undefined {
    const root = mkdtempSync(join(tmpdir(), 'causeline-cgroup-'));
    onTestFinished(() => rmSync(root, { recursive: true }));
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(join(root, name)), { recursive: true });
      writeFileSync(join(root, name), `${content}\n`);
    }
    const folder = findCgroup(root);
    return folder ? readCgroup(folder) : undefined;
  }

  test('of version 2 is read without its cached files', () => {
    expect(
      figuresOf({
        'proc/self/cgroup': '0::/shop.service',
        'sys/fs/cgroup/shop.service/memory.current': 300 * MB,
        'sys/fs/cgroup/shop.service/memory.max': 512 * MB,
        'sys/fs/cgroup/shop.service/memory.stat': `anon 5\ninactive_file ${100 * MB}`,
        'sys/fs/cgroup/shop.service/memory.events': 'oom 7\noom_kill 2\noom_group_kill 9',
      }),
    ).toMatchObject({ usedMb: 200, limitMb: 512, oomKills: 2 });
  });

  test('of version 1 is found at the root of a container, and may have no limit', () => {
    expect(
      figuresOf({
        'proc/self/cgroup': '5:cpu:/docker/7f3a\n4:memory:/docker/7f3a\n0::/',
        'sys/fs/cgroup/memory/memory.usage_in_bytes': 300 * MB,
        'sys/fs/cgroup/memory/memory.limit_in_bytes': '9223372036854771712',
        'sys/fs/cgroup/memory/memory.oom_control': 'oom_kill_disable 0\noom_kill 3',
      }),
    ).toMatchObject({ usedMb: 300, limitMb: undefined, oomKills: 3 });
  });

  test('is absent on other systems', () => expect(figuresOf({})).toBeUndefined());
});

test.each([
  ['', 256, 256 * MB],
  ['', undefined, getHeapStatistics().heap_size_limit],
  ['--max-old-space-size=64 --max_old_space_size=96', 256, 96 * MB],
  ['--max-old-space-size-percentage=25', 256, 128 * MB],
])('the heap limit under "%s", where the default is %s MB', (flags, defaultMb, bytes) => {
  vi.stubEnv('NODE_OPTIONS', flags);
  vi.spyOn(process, 'constrainedMemory').mockReturnValue(512 * MB);
  expect(findHeapLimit(() => defaultMb)()).toBe(bytes);
});

test('the last match outlives an interrupt', () => {
  const last = (): string[] => [
    RegExp.$1,
    RegExp.$2,
    RegExp.$3,
    RegExp.lastMatch,
    RegExp.leftContext,
    RegExp.input,
  ];
  fc.assert(
    fc.property(fc.string(), fc.string(), (before, after) => {
      /(?<=(.?))(x)?=(?=(.*))/.test(`${before}=${after}`);
      const expected = last();
      keepingLastMatch(() => void /(a)(b)/.test('cab'));
      expect(last()).toEqual(expected);
    }),
  );
});
