import { digest, get, randomId, safely } from '@causeline/core/base';
import { fs, os } from '../builtins.js';

/** Who owns a stored report, as written in its file's name. */
export interface Owner {
  /** `machine-pid-started-random` */
  readonly name: string;
  /** Changes when the machine restarts. Only Linux has one. */
  readonly boot: string | undefined;
  /** Whether another owner has the same host name, boot and process ids. */
  sharesMachineWith(other: string): boolean;
  /** Whether another owner is known to have ended. One in another container or machine never is. */
  hasEnded(other: string): boolean;
}

/** Names this store. A process id alone would not do: in containers it is often 1 each time. */
export function createOwner(): Owner {
  const boot = safely(() => fs.readFileSync('/proc/sys/kernel/random/boot_id', 'utf8'));
  const pidNamespace = safely(() => fs.readlinkSync('/proc/self/ns/pid'));
  // Stored names hold this digest, so the line break after the boot's id must stay in it.
  const machine = digest([os.hostname(), boot, pidNamespace].join());
  const sharesMachineWith = (other: string): boolean => other.split('-')[0] === machine;
  return {
    name: [machine, process.pid, startOf(process.pid) ?? 0, randomId().slice(0, 8)].join('-'),
    boot: boot?.trim(),
    sharesMachineWith,
    hasEnded(other) {
      if (!sharesMachineWith(other)) return false;
      const [, pid, started] = other.split('-');
      const startedNow = startOf(Number(pid));
      return startedNow === undefined ? !exists(Number(pid)) : startedNow !== started;
    },
  };
}

/** When a process started, which tells it from a later one with the same id. Only Linux says. */
function startOf(pid: number): string | undefined {
  const stat = safely(() => fs.readFileSync(`/proc/${pid}/stat`, 'utf8'));
  const fields = stat?.slice(stat.lastIndexOf(')') + 2).split(' ');
  return fields?.[0] === 'Z' ? 'ended' : fields?.[19];
}

function exists(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return get(error, 'code') !== 'ESRCH';
  }
}
