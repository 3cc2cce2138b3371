import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  readdirSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';

export const PROJECT = join(import.meta.dirname, '..');

/**
 * A folder of scripts that lasts for one test, with an outbox of its own. It lies inside `project`,
 * so its scripts import what is installed there.
 */
export function createApp(files = {}, { project = PROJECT } = {}) {
  mkdirSync(join(project, '.tmp'), { recursive: true });
  const folder = mkdtempSync(join(project, '.tmp/app-'));
  const state = join(folder, 'state');
  const children = [];
  onTestFinished(() => {
    for (const child of children) child.kill('SIGKILL');
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  });

  for (const [name, source] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), source);
  }

  /** Starts a script in a real Node. `ended` resolves with `{ code, signal, stdout, stderr }`. */
  function start(script, { flags = [], env = {}, runtime = process.execPath } = {}) {
    const child = spawn(runtime, [...flags, script], {
      cwd: folder,
      env: {
        ...process.env,
        NODE_OPTIONS: '',
        NO_COLOR: '1',
        FORCE_COLOR: undefined,
        XDG_STATE_HOME: state,
        ...env,
      },
    });
    children.push(child);
    const output = { stdout: '', stderr: '' };
    for (const stream of ['stdout', 'stderr']) {
      child[stream].setEncoding('utf8').on('data', (text) => (output[stream] += text));
    }
    const ended = once(child, 'close').then(([code, signal]) => ({ code, signal, ...output }));
    return { child, output, ended };
  }

  /** The files in the outbox, as `{ path, text }`. */
  function stored() {
    if (!existsSync(state)) return [];
    return readdirSync(state, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile() && entry.name.endsWith('.json'))
      .map((entry) => join(entry.parentPath, entry.name))
      .map((path) => ({ path, text: readFileSync(path, 'utf8') }));
  }

  return { folder, state, start, run: (script, options) => start(script, options).ended, stored };
}

/** Runs one script to its end. */
export function run(source, options) {
  return createApp({ 'app.mjs': source }, options).run('app.mjs', options);
}

/** Closes a mock, a server or a reporter when the test ends. */
export function closing(resource) {
  onTestFinished(() => resource.close());
  return resource;
}
