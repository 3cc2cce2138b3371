// The memory figures of a Linux control group, which is what limits a container.

import { safely } from '@causeline/core/base';
import { fs, path } from '../builtins.js';
import { type Cgroup, megabytes } from './run.js';

const VERSIONS = [
  { used: 'memory.current', limit: 'memory.max', events: 'memory.events', cache: 'inactive_file' },
  {
    used: 'memory.usage_in_bytes',
    limit: 'memory.limit_in_bytes',
    events: 'memory.oom_control',
    cache: 'total_inactive_file',
  },
] as const;

/** The folder of this process's cgroup. */
export function findCgroup(root = '/'): string | undefined {
  const own = read(root, 'proc/self/cgroup');
  // 4:memory:/docker/7f3a in version 1, and 0::/system.slice/shop.service in version 2
  const first = /^\d+:memory:(.*)$/m.exec(own)?.[1];
  const mount = path.join(root, 'sys/fs/cgroup', first ? 'memory' : '');
  // A container may see its own cgroup as the root, whatever its name.
  return [path.join(mount, first ?? /^0::(.*)$/m.exec(own)?.[1] ?? ''), mount].find(readCgroup);
}

export function readCgroup(folder: string): Cgroup | undefined {
  for (const files of VERSIONS) {
    const used = Number(read(folder, files.used));
    if (!used) continue;
    // No limit reads as `max` in version 2, and as nearly 2^63 in version 1.
    const limit = Number(read(folder, files.limit));
    return {
      folder,
      inode: safely(() => fs.statSync(folder).ino) ?? 0,
      // The kernel drops cached files before it kills.
      usedMb: megabytes(used - fieldOf(read(folder, 'memory.stat'), files.cache)),
      limitMb: limit && Number.isSafeInteger(limit) ? megabytes(limit) : undefined,
      oomKills: fieldOf(read(folder, files.events), 'oom_kill'),
    };
  }
  return undefined;
}

function read(folder: string, file: string): string {
  return safely(() => fs.readFileSync(path.join(folder, file), 'utf8')) ?? '';
}

function fieldOf(text: string, name: string): number {
  return Number(new RegExp(`^${name} (\\d+)`, 'm').exec(text)?.[1] ?? 0);
}
