import type { Report } from '@causeline/core';
import { type CommandContext, type CommandOptions, command } from '../src/index.js';

export { heard } from '../../listenable/test/heard.js';
export { recordReports } from '../../listenable/test/reports.js';

export interface Pending extends CommandContext {
  readonly args: unknown[];
  resolve(value?: unknown): Promise<void>;
  reject(error: unknown): Promise<void>;
}

/** A command whose calls stay open until the test ends them. */
export function manual(options: Partial<CommandOptions<unknown[], unknown>> = {}) {
  const calls: Pending[] = [];
  const work = (context: CommandContext, ...args: unknown[]) =>
    new Promise((resolve, reject) => {
      const after = (end: (value: unknown) => void) => (value: unknown) => {
        end(value);
        return settled();
      };
      calls.push({ ...context, args, resolve: after(resolve), reject: after(reject) });
    });
  return { calls, action: command(work, { name: 'save', ...options }) };
}

export function settled(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}

export function raise(message: string): never {
  throw new Error(message);
}

export function messagesOf(reports: readonly Report[]): string[][] {
  return reports.map(({ links }) => links.map(({ message }) => message));
}
