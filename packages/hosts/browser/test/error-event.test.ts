import { readChain } from '@causeline/core';
import { expect, test } from 'vitest';
import { errorOf } from '../src/error-event.js';

const linkOf = (fields: Partial<ErrorEvent>): object => readChain(errorOf(fields as ErrorEvent))[0];

test.each([
  ['Uncaught TypeError: no card', 'TypeError', 'no card'],
  ['RangeError: first\nsecond', 'RangeError', 'first\nsecond'],
  ['Uncaught status: 503', 'Error', 'status: 503'],
])('the message %j is a %s', (text, type, message) => {
  expect(linkOf({ message: text })).toMatchObject({ type, message, frames: [] });
});

test("the event's place is the only frame", () => {
  const file = 'https://shop.test/(cart)/worker.js';
  expect(linkOf({ message: 'Error: x', filename: file, lineno: 12, colno: 7 })).toMatchObject({
    frames: [{ file, line: 12, column: 7 }],
  });
});

test("the page's address with no line is no frame", () => {
  expect(linkOf({ message: 'x', filename: 'https://shop.test/', lineno: 0 })).toMatchObject({
    frames: [],
  });
});
