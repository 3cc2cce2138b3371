import type { Report } from '@causeline/core';
import { expect, test } from 'vitest';
import { nativeRecordOf } from '../src/native/record.js';
import { translate } from '../src/translate.js';
import { attributesOf } from '../src/web/attributes.js';

const frame = {
  text: 'at pay (cart.js:1:205)',
  function: 'pay',
  file: 'cart.js',
  line: 1,
  column: 205,
};

const report: Report = {
  id: 'abc',
  timestamp: 0,
  level: 'fatal',
  handled: false,
  mechanism: 'uncaughtException',
  occurrences: 3,
  group: 'g',
  fingerprint: ['pay'],
  tags: { 'session.id': 'mine' },
  data: { cart: 7 },
  earlierIds: ['def'],
  dropped: { extension: 2 },
  links: [
    { id: 0, type: 'Error', message: 'Could not pay', frames: [frame] },
    {
      id: 1,
      parentId: 0,
      source: 'cause',
      type: 'Object',
      message: 'No',
      frames: [],
      data: { code: 5 },
    },
  ],
};

test("on the web, a report is flat attributes that cannot replace the SDK's", () => {
  expect(attributesOf(translate(report))).toEqual({
    'exception.type': 'Object',
    'exception.message': 'No',
    'exception.stacktrace':
      'Object: No\n    at Wrapped by: Error: Could not pay (cause:0:0)\n    at pay (cart.js:1:205)',
    'causeline.id': 'abc',
    'causeline.level': 'fatal',
    'causeline.handled': false,
    'causeline.mechanism': 'uncaughtException',
    'causeline.occurrences': 3,
    'causeline.capturedAt': '1970-01-01T00:00:00.000Z',
    'causeline.fingerprint': '["pay"]',
    'causeline.earlierIds': 'def',
    'causeline.dropped': '{"extension":2}',
    'causeline.data': '{"cart":7}',
    'causeline.tag.session.id': 'mine',
    'causeline.links':
      '[{"id":0,"type":"Error","message":"Could not pay"},{"id":1,"parentId":0,"source":"cause","type":"Object","message":"No","data":{"code":5}}]',
  });
});

test('on a device, a report is a message, frames, a few keys and lines of the log', () => {
  expect(nativeRecordOf(translate(report))).toEqual({
    message: 'Object: No',
    frames: [
      { function: 'Wrapped by: Error: Could not pay', file: 'cause', line: 0, column: 0 },
      { function: 'pay', file: 'cart.js', line: 1, column: 205 },
    ],
    keys: {
      'causeline.id': 'abc',
      'causeline.level': 'fatal',
      'causeline.handled': 'false',
      'causeline.mechanism': 'uncaughtException',
      'causeline.occurrences': '3',
      'causeline.tags': '{"session.id":"mine"}',
      'causeline.rootCause': '{"code":5}',
    },
    log: [
      'causeline abc report {"level":"fatal","handled":false,"mechanism":"uncaughtException","occurrences":3,"capturedAt":"1970-01-01T00:00:00.000Z","fingerprint":["pay"],"earlierIds":"def","dropped":{"extension":2},"data":{"cart":7}}',
      'causeline abc tags {"session.id":"mine"}',
      'causeline abc link {"id":0,"title":"Error: Could not pay"}',
      'causeline abc link {"id":1,"parentId":0,"source":"cause","title":"Object: No","data":{"code":5}}',
    ],
  });
});

test('a stack whose paths are all control characters still fits a value, and says that it was cut', () => {
  const frames = Array.from({ length: 25 }, () => ({ ...frame, file: '\x7f'.repeat(1000) }));
  const { stack } = translate({ ...report, links: [{ ...report.links[0], frames }] });

  expect(Buffer.byteLength(stack)).toBeLessThanOrEqual(64 * 1024);
  expect(stack).toMatch(/^Error: Could not pay\n[^]*more characters\]$/);
});
