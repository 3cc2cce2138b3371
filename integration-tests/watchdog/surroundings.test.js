// The watchdog beside debuggers, other processes, containers, bundlers and restrictions.

import { spawnSync } from 'node:child_process';
import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { build } from 'esbuild';
import { describe, expect, test } from 'vitest';
import { createApp } from '../support/app.js';
import { NODES } from '../support/nodes.js';
import { BLOCKED_MS, drive, runFiles } from './drive.js';
import { watched } from './watched.js';

const UNSHARE = ['--map-root-user', '--pid', '--fork', '--kill-child', '--mount-proc'];
const hasNamespaces = spawnSync('unshare', [...UNSHARE, 'true']).status === 0;

const PERMISSION = ['--permission', '--experimental-permission'].find((flag) =>
  process.allowedNodeEnvironmentFlags.has(flag),
);

const ENDS_WHEN_TOLD = 'const timer = setInterval(() => isTold() && clearInterval(timer), 20);';
const BLOCKS_UNTIL_TOLD =
  'function price() { while (!isTold()) nap(10); } setTimeout(() => price());';

describe.each(NODES)('on $name,', ({ name, path: runtime }) => {
  test('a process that is stopped or frozen is neither blocked nor dead', async () => {
    const { start, restart, headlines } = await watched(ENDS_WHEN_TOLD, {
      runtime,
      blockedMs: BLOCKED_MS,
    });
    const { stored, kill, tell, ended } = start();
    // Only the thread writes this.
    await stored(({ lastRssMb }) => lastRssMb > 0);
    kill('SIGSTOP');
    await Promise.all([restart(), sleep(2 * BLOCKED_MS)]);
    kill('SIGCONT');
    await sleep(300);
    tell();
    expect([(await ended).code, headlines()]).toEqual([0, []]);
  });

  test("a debugger's pause is no block, and its stop button no death", async () => {
    const { app, start, restart, headlines } = await watched(
      `import inspector from 'node:inspector';
      await new Promise((resolve) => setTimeout(resolve, 300));
      inspector.open(0, '127.0.0.1', true);
      debugger;`,
      {
        runtime,
        blockedMs: BLOCKED_MS,
        files: {
          'debugger.mjs': `const socket = new WebSocket(process.env.ADDRESS);
            socket.onopen = () => ['Debugger.enable', 'Runtime.runIfWaitingForDebugger']
              .forEach((method, id) => socket.send(JSON.stringify({ id, method })));
            socket.onmessage = ({ data }) => console.log(JSON.parse(data).method);`,
        },
      },
    );
    const { output, until, kill, ended } = start();
    await until(() => /ws:\S+\n/.test(output.stderr));
    const env = { ADDRESS: /ws:\S+/.exec(output.stderr)[0] };
    await start('debugger.mjs', { env, runtime: NODES.at(-1).path }).said('Debugger.paused');
    await Promise.all([until(() => runFiles(app.state).length === 0), sleep(2 * BLOCKED_MS)]);
    kill('SIGKILL');
    await ended;
    await restart();
    expect(headlines()).toEqual([]);
  });

  test('four starts at once report a death once, and not a process that lives', async () => {
    const { app, start, restart, mock } = await watched('stay();', { runtime });
    const [dead, alive] = [start(), start()];
    await Promise.all([dead, alive].map(({ stored }) => stored(() => true)));
    alive.kill('SIGSTOP');
    dead.kill('SIGKILL');
    await dead.ended;
    const { id } = dead.run();
    await Promise.all([restart(), restart(), restart(), restart()]);
    expect(mock.reports).toMatchObject([{ id }]);
    expect(runFiles(app.state)).toEqual([alive.file()]);
  });

  test("a cluster's workers end as they would have, and only the killed one is reported", async () => {
    const { start, restart, headlines } = await watched(
      `import cluster from 'node:cluster';
      import { once } from 'node:events';
      if (cluster.isWorker) process.on('message', () => {}).send('ready');
      else for (const end of [(worker) => worker.process.kill('SIGKILL'), (worker) => worker.kill(), (worker) => worker.disconnect()]) {
        const worker = cluster.fork();
        await once(worker, 'message');
        end(worker);
        say((await once(worker, 'exit')).join(''));
      }`,
      { runtime },
    );
    expect(await start().ended).toMatchObject({ code: 0, stdout: 'SIGKILL\nSIGTERM\n0\n' });
    await restart();
    expect(headlines()).toEqual(['fatal ProcessDied']);
  });

  describe('under the permission model,', () => {
    // The newest Node also guards the network.
    const permission = name === NODES.at(-1).name ? ['--permission', '--allow-net'] : [PERMISSION];
    const flags = [...permission, '--allow-fs-read=*', '--allow-fs-write=*', '--no-warnings'];
    const warnings = ({ stderr }) => stderr.match(/the watchdog .*/g);

    test('with no thread, it warns once and still reports an abort', async () => {
      const { start, restart, headlines } = await watched('process.abort();', { runtime, flags });
      expect(warnings(await start().ended)).toEqual([expect.stringContaining('a thread')]);
      await restart();
      expect(headlines()).toEqual(['fatal ProcessAborted in <anonymous>']);
    });

    test('with no inspector, it warns once and reports a block without its stack', async () => {
      const { start, headlines } = await watched(BLOCKS_UNTIL_TOLD, {
        runtime,
        blockedMs: BLOCKED_MS,
        flags: [...flags, '--allow-worker'],
      });
      const { stored, tell, ended } = start();
      await stored(({ stalledMs }) => stalledMs >= BLOCKED_MS);
      tell();
      expect(warnings(await ended)).toEqual([expect.stringContaining('the inspector')]);
      expect(headlines()).toEqual(['error EventLoopBlocked']);
    });
  });

  describe.runIf(hasNamespaces)('in a container,', () => {
    const MB = 2 ** 20;

    /** Each start has process ids of its own, and sees the folder `cgroup` in place of the machine's. */
    async function contained(script, usedMb = 100, limitMb = 512) {
      const figures = (folder, used, limit, events) => ({
        [`cgroup/${folder}${used}`]: `${usedMb * MB}\n`,
        [`cgroup/${folder}${limit}`]: `${limitMb * MB}\n`,
        [`cgroup/${folder}${events}`]: 'oom_kill 0\n',
      });
      const files = {
        ...figures('', 'memory.current', 'memory.max', 'memory.events'),
        ...figures(
          'memory/',
          'memory.usage_in_bytes',
          'memory.limit_in_bytes',
          'memory.oom_control',
        ),
        container: `#!/bin/sh
          exec unshare ${UNSHARE.join(' ')} sh -c 'mount --bind cgroup /sys/fs/cgroup && $START "$@"; exit' - '${runtime}' "$@"`,
      };
      const made = await watched(script, { runtime: './container', files });
      chmodSync(join(made.app.folder, 'container'), 0o755);
      return made;
    }
    const DIES_WHEN_ASKED = `say('ready'); process.stdin.on('data', () => process.kill(process.pid, 'SIGKILL'));`;
    const die = ({ child, ended }) => (child.stdin.write('\n'), ended);

    test('a run in another container is reported once it has died, and not before', async () => {
      const { start, restart, headlines } = await contained(DIES_WHEN_ASKED);
      const life = start();
      await life.said('ready');
      await restart();
      expect(headlines()).toEqual([]);
      await die(life);
      await restart();
      expect(headlines()).toEqual(['fatal ProcessDied']);
    });

    test('the first process, which outlives SIGTERM, is stopped by a kill in silence', async () => {
      const { app, start, restart, headlines } = await contained(
        "import { exec } from 'node:child_process'; stay(); exec('kill 1');",
      );
      const life = start('app.mjs', { env: { START: 'exec' } });
      await drive(life, app, 1).stored(({ signal }) => signal === 'SIGTERM');
      life.kill('SIGKILL');
      await life.ended;
      await restart();
      expect([headlines(), runFiles(app.state)]).toEqual([[], []]);
    });

    test.each([
      ['likely', 100, 1],
      ['possible', 505, 0],
    ])('a kill for memory is %s with %i of 512 MB and %i counted', async (certainty, mb, kills) => {
      const { app, start, restart, headlines, arrived } = await contained(DIES_WHEN_ASKED, mb);
      const life = start();
      await life.said('ready');
      await die(life);
      for (const file of ['memory.events', 'memory/memory.oom_control'])
        writeFileSync(join(app.folder, 'cgroup', file), `oom_kill ${kills}\n`);
      await restart();
      expect(headlines()).toEqual(['fatal OutOfMemoryKill']);
      expect(arrived()[0].data).toMatchObject({ certainty, cgroupMb: mb, cgroupLimitMb: 512 });
    });
  });
});

test.each(['cjs', 'esm'])('it works in an app that esbuild has bundled as %s', async (format) => {
  const { app, start, headlines } = await watched(BLOCKS_UNTIL_TOLD, { blockedMs: BLOCKED_MS });
  const extension = format === 'cjs' ? 'cjs' : 'mjs';
  const { metafile } = await build({
    absWorkingDir: app.folder,
    entryPoints: ['app.mjs', 'next.mjs'],
    outdir: 'out',
    outExtension: { '.js': `.${extension}` },
    bundle: true,
    platform: 'node',
    format,
    metafile: true,
  });
  expect(Object.keys(metafile.inputs).join()).toContain('dist/modules');

  const life = start(`out/app.${extension}`);
  await life.until(() => life.arrived().length > 0);
  life.kill('SIGTERM');
  expect(await life.ended).toMatchObject({ signal: 'SIGTERM', stderr: '' });
  // A build with other names for its private members must be able to read the file.
  await app.run(format === 'cjs' ? 'next.mjs' : `out/next.${extension}`);
  expect(headlines()).toEqual(['error EventLoopBlocked in nap', 'fatal EventLoopBlocked in nap']);
});

test.each([
  ['import', 'app.mjs', []],
  ['require', 'app.cjs', ['--no-experimental-require-module']],
])('by %s, its code is loaded only with the option', async (_, script, flags) => {
  const body = `init({ watchdog: !!process.env.ON });
    const session = new (process.getBuiltinModule('node:inspector').Session)();
    session.connect();
    session.on('Debugger.scriptParsed', ({ params }) => /causeline.dist/.test(params.url) && console.log(params.url));
    session.post('Debugger.enable');`;
  const app = createApp({
    'app.mjs': `import { init } from 'causeline'; ${body}`,
    'app.cjs': `const { init } = require('causeline'); ${body}`,
  });
  async function hasCode(env) {
    const urls = (await app.run(script, { flags, env })).stdout.trim().split('\n');
    return urls.some((url) =>
      readFileSync(new URL(url, 'file:'), 'utf8').includes('causeline.run'),
    );
  }
  expect([await hasCode({}), await hasCode({ ON: '1' })]).toEqual([false, true]);
});

test('close and a second init leave nothing behind', async () => {
  const app = createApp({
    'app.mjs': `import { init } from 'causeline';
      const state = () => [process.listenerCount('SIGTERM'), process.kill, process.abort];
      const before = state();
      init({ watchdog: true });
      const second = init({ watchdog: true });
      console.log(process.listenerCount('SIGTERM'));
      await second.close();
      console.log(state().every((one, index) => one === before[index]));
      process.kill(process.pid, 'SIGKILL');`,
  });
  expect([(await app.run('app.mjs')).stdout, runFiles(app.state)]).toEqual(['1\ntrue\n', []]);
});

test('with no folder to write, it warns once and leaves signals alone', async () => {
  const app = createApp({
    file: '',
    'app.mjs': `import { init } from 'causeline';
      init({ watchdog: true, outbox: { directory: 'file/outbox' } });
      setTimeout(() => console.log(process.listenerCount('SIGTERM')), 300);`,
  });
  const { stdout, stderr } = await app.run('app.mjs');
  expect([stdout, stderr.match(/watchdog cannot write/g).length]).toEqual(['0\n', 1]);
});

test('a blockedMs that is too short is refused', async () => {
  const source = "import { init } from 'causeline'; init({ watchdog: { blockedMs: 5 } });";
  expect((await createApp({ 'app.mjs': source }).run('app.mjs')).stderr).toMatch(/blockedMs.*500/);
});
