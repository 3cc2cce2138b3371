import { type Report, readChain } from '@causeline/core';
import { expect, test } from 'vitest';
import { nativeRecordOf } from '../src/native/record.js';
import { translate } from '../src/translate.js';
import { topFrameOf } from '../src/top-frame.js';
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
      'Object: No\n    at Fingerprint: pay (cause:1:0)\n    at Wrapped by: Error: Could not pay (cause:1:0)\n    at pay (cart.js:1:205)',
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
      { function: 'Fingerprint: pay', file: 'cause', line: 1, column: 0 },
      { function: 'Wrapped by: Error: Could not pay', file: 'cause', line: 1, column: 0 },
      { function: 'pay', file: 'cart.js', line: 1, column: 205 },
      { function: 'causeline abc', file: 'cause', line: 1, column: 0 },
    ],
    keys: {
      'causeline.id': 'abc',
      'causeline.level': 'fatal',
      'causeline.handled': 'false',
      'causeline.mechanism': 'uncaughtException',
      'causeline.occurrences': '3',
      'causeline.tags': '{"session.id":"mine"}',
      'causeline.rootCause': '{"code":5}',
      // A key outlasts its report, so an empty one clears the last report's.
      'causeline.scope': '',
      'causeline.path': '',
      'causeline.user': '',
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

const thrownAt = (place: string, message: string, cause?: unknown): Error =>
  Object.assign(new Error(message, cause ? { cause } : {}), {
    stack: `Error: ${message}\n    at ${place}`,
  });

test.each([
  [thrownAt('pay (a.js:1:2)', 'Order 1041 failed'), undefined],
  [thrownAt('pay (a.js:1:2)', 'Order 1041 failed', 'timeout after 31 ms'), 'string in pay'],
  [thrownAt('a.js:1:2', 'Order 1041 failed', 'timeout'), 'string in Error: Order # failed'],
  [thrownAt('e (a.js:1:2)', 'No plan "gold"', { code: 5 }), 'Object in Error: No plan #'],
  [thrownAt('anonymous (address at a.bundle:1:2)', 'No', 'timeout'), 'string in Error: No'],
  [thrownAt('parse (native)\n    at load (a.js:1:2)', 'Unexpected <'), 'Error in load'],
  [thrownAt('construct (native)\n    at _construct (a.js:1:2)', 'No cart 7'), 'Error: No cart #'],
  ['Order 1041 failed', 'string: Order # failed'],
])('the frame on top of %s is %j', (value, name) => {
  const { fingerprint: _none, ...plain } = report;
  expect(topFrameOf({ ...plain, links: readChain(value) as never })).toBe(name);
});

test('long fingerprints that differ at their ends have different top frames', () => {
  const [one, two] = ['a', 'b'].map((last) =>
    topFrameOf({ ...report, fingerprint: ['x'.repeat(5000), last] }),
  );
  expect(one).not.toBe(two);
  expect(one?.length).toBeLessThan(300);
});
