import { exec, execFile, execFileSync } from 'node:child_process';
import { promisify } from 'node:util';
import { execa } from 'execa';
import spawn from 'nano-spawn';
import { card, email, password } from '../planted.js';

/** `false` and `ls` both fail. No flag says which argument is the password. */
const program = (other) => (other ? 'false' : 'ls');
const args = [email, password, card];

export default {
  'child_process, execFile': async (other) => await promisify(execFile)(program(other), args),
  'child_process, exec': async (other) =>
    await promisify(exec)(`LC_ALL=C ${program(other)} ${args.join(' ')}`),
  'child_process, execFileSync': (other) => execFileSync(program(other), args, { stdio: 'pipe' }),
  'child_process, a missing program': async (other) =>
    await promisify(execFile)(other ? 'no-import' : 'no-export', args),
  'nano-spawn': async (other) => await spawn(program(other), args),
  execa: async (other) => await execa(program(other), args, { env: { LOGIN: password } }),
};
