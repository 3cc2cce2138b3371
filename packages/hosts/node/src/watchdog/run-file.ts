import { safely } from '@causeline/core/base';
import { fs, path } from '../builtins.js';
import { listenAt } from './liveness.js';
import { HEAD, type Run, blankHead, encodeRest } from './run.js';

/** id.owner.run */
export const RUN_FILE = /^(\w+)\.([\w-]+)\.run$/;

/** The file whose presence says that a run has not ended in any known way. */
export interface RunFile {
  readonly descriptor: number;
  write(run: Run): void;
  clearStall(): void;
  remove(): void;
}

/** It stays open and is written in place, which is one system call and works when descriptors have run out. */
export function createRunFile(folder: string, id: string, owner: string): RunFile {
  fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
  const file = path.join(folder, `${id}.${owner}.run`);
  const descriptor = fs.openSync(file, 'w', 0o600);
  const stopListening = safely(() => listenAt(folder, id));
  const head = blankHead();
  let size = 0;
  safely(() => fs.writeSync(descriptor, head, 0));

  return {
    descriptor,
    clearStall: () => void fs.writeSync(descriptor, head.slice(0, head.indexOf(HEAD.rss)), 0),
    write(run) {
      const text = encodeRest(run);
      const bytes = Buffer.byteLength(text);
      size = Math.max(size, bytes);
      fs.writeSync(descriptor, text + ' '.repeat(size - bytes), head.length);
    },
    remove() {
      // An app that has dropped its privileges may no longer remove the file, but can still empty it.
      safely(() => fs.ftruncateSync(descriptor));
      safely(() => fs.closeSync(descriptor));
      safely(() => fs.unlinkSync(file));
      safely(() => stopListening?.());
    },
  };
}
