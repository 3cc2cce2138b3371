import { capture, flush, init } from 'causeline';
import { describe, expect, test } from 'vitest';
import { closing } from '../support/app.js';
import { rigs } from './rigs.js';

function connect() {
  const fields = { code: 'ECONNREFUSED', port: 5432, peer: { tls: false }, hint: null };
  return Object.assign(new TypeError('refused: postgres://app:hunter22@db/main'), fields);
}

describe.each(Object.keys(rigs))('%s', (name) => {
  test('carry the chain, its fields and all that was said at capture', async () => {
    const rig = closing(await rigs[name]());
    closing(init({ adapters: [rig.adapter], tags: { region: 'eu' } }));
    const data = { order: 7, items: ['a', 'b'], text: '{"not":"json"}' };

    const id = capture(new Error('checkout failed', { cause: connect() }), { data });

    expect(await flush(60_000)).toBe(true);
    expect(rig.received()).toMatchObject([
      { id, level: 'error', handled: true, occurrences: 1, tags: { region: 'eu' }, data },
    ]);
    const [{ links, rootCause }] = rig.received();
    expect(links.map(({ type }) => type)).toEqual(['Error', 'TypeError']);
    expect(links[0].frames.map((frame) => frame.function)).not.toContain('connect');
    expect(rootCause.frames[0]).toMatchObject({ function: 'connect', file: import.meta.filename });
    expect(rootCause.data).toEqual({ ...connect() });
    expect(rig.wire()).toContain('@db/main');
    expect(rig.wire()).not.toContain('hunter22');
  });
});
