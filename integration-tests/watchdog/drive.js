// Steers a watched process by what it prints and stores, and never by the clock.

import { existsSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

/** Long enough that a busy machine does not look like a block. */
export const BLOCKED_MS = 1500;

/** What every script may use. `isTold` becomes true when the test calls `tell`. */
export const PRELUDE = `import * as fs from 'node:fs';
  import { withScope } from 'causeline';
  const say = (text) => fs.writeSync(1, text + '\\n');
  const stay = () => setInterval(() => {}, 1000);
  const isTold = () => fs.existsSync('told-' + process.pid);
  const nap = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);`;

/** The files of the runs that are alive, or dead and not yet reported. */
export function runFiles(state) {
  const root = join(state, 'causeline');
  return (existsSync(root) ? readdirSync(root) : []).flatMap((folder) =>
    readdirSync(join(root, folder))
      .filter((name) => name.endsWith('.run'))
      .map((name) => join(root, folder, name)),
  );
}

export function drive({ child, output }, { folder, state }, pid = child.pid) {
  const file = () => runFiles(state).find((path) => path.includes(`-${pid}-`));

  function run() {
    try {
      return JSON.parse(readFileSync(file(), 'utf8'));
    } catch {
      return undefined;
    }
  }

  async function until(isSo) {
    while (!isSo()) {
      if (child.exitCode !== null || child.signalCode)
        throw new Error(`The process ended before ${isSo}\n${output.stderr}`);
      await sleep(20);
    }
  }

  return {
    file,
    run,
    until,
    said: (text) => until(() => output.stdout.includes(text)),
    stored: (isSo) => until(() => [run()].some((one) => one && isSo(one))),
    tell: () => writeFileSync(join(folder, `told-${pid}`), ''),
    kill: (signal) => child.kill(signal),
  };
}

/** A webhook's report as `level type`, and the function that it is grouped by, if any. */
export function headline({ level, links, fingerprint }) {
  const [name] = fingerprint?.[1].split(' ') ?? ['unknown'];
  return `${level} ${links[0].type}${name === 'unknown' ? '' : ` in ${name}`}`;
}

/** The webhook's reports, once for each id: a send that a death cut short may arrive too. */
export function distinct(reports) {
  return [...new Map(reports.map((report) => [report.id, report])).values()];
}
