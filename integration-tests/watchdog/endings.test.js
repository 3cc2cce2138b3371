import { describe, expect, test } from 'vitest';
import { NODES } from '../support/nodes.js';
import { runFiles } from './drive.js';
import { BLOCKS, DEATHS, QUIET } from './endings.js';
import { watched } from './watched.js';

describe.each(NODES)('on $name,', ({ path: runtime }) => {
  test.each([...QUIET, ...DEATHS, ...BLOCKS])(
    '$name ends the process as it would have, with the right reports',
    async ({ script, act, flags, blockedMs, ends, prints, reports = [], mayReport, data }) => {
      const { app, start, restart, arrived, headlines } = await watched(script, {
        runtime,
        flags,
        blockedMs,
      });
      const life = start();
      await act?.(life);
      const { code, signal, stdout, stderr } = await life.ended;
      expect(signal ?? code, stderr).toBe(ends);
      expect(stderr).not.toMatch(/causeline:|debugger/i);
      expect(stdout).toContain(prints ?? '');

      expect(await restart()).toMatchObject({ code: 0, stderr: '' });
      expect(headlines().filter((line) => line !== mayReport)).toEqual(reports);
      expect(arrived().find(({ level }) => level === 'fatal')?.data ?? {}).toMatchObject(
        data ?? {},
      );
      expect([runFiles(app.state), app.stored()]).toEqual([[], []]);
    },
  );
});
