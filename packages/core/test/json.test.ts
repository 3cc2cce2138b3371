import fc from 'fast-check';
import { expect, test } from 'vitest';
import { exceeds } from '../src/base/json.js';

/** JSON writes these as six bytes each, and a number may take twenty-five. */
const costly = fc.oneof(
  fc.string({ unit: fc.constantFrom('\0', '\ud800', '"', '€') }),
  fc.constant(-1.234_567_890_123_456_7e-6),
);

test('data exceeds a limit exactly when its JSON does, however costly its characters', () => {
  const data = fc.oneof(
    fc.jsonValue(),
    costly,
    fc.array(costly),
    fc.dictionary(costly.map(String), costly),
  );
  fc.assert(
    fc.property(data, (value) => {
      const bytes = Buffer.byteLength(JSON.stringify(value));
      expect([exceeds(value, bytes - 1), exceeds(value, bytes)]).toEqual([true, false]);
    }),
  );
});
