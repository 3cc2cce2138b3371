import { expect, test } from 'vitest';
import { noiseOf } from '../src/noise.js';

const withStack = (stack: string): Error => Object.assign(new Error('x'), { stack });

test.each([
  'Error: x\n    at a (chrome-extension://id/a.js:1:2)\n    at Array.forEach (<anonymous>)',
  'a@moz-extension://id/a.js:1:2\n',
  'a@safari-web-extension://id/a.js:1:2\nforEach@[native code]',
])("%j is an extension's", (stack) => {
  expect(noiseOf(withStack(stack))).toBe('extension');
});

test.each([
  'Error: x\n    at fetch (chrome-extension://id/a.js:1:2)\n    at pay (https://shop.test/a.js:1:2)',
  'Error: x\n    at pay (https://shop.test/chrome-extension://a.js:1:2)',
  'Error: x\n    at Array.forEach (<anonymous>)',
  'Error: x',
])('%j is no noise', (stack) => {
  expect(noiseOf(withStack(stack))).toBeUndefined();
});

test('a value with no frames is judged by where it was thrown', () => {
  expect(noiseOf('no wallet', 'chrome-extension://id/a.js:1:2')).toBe('extension');
  expect(noiseOf('no wallet', 'https://shop.test/a.js:1:2')).toBeUndefined();
});

test.each([
  'ResizeObserver loop limit exceeded',
  'ResizeObserver loop completed with undelivered notifications.',
])('"%s" is a notice', (message) => {
  expect(noiseOf({ message })).toBe('resizeObserver');
});

test('a missing ResizeObserver is a real error', () => {
  expect(noiseOf(new ReferenceError('ResizeObserver is not defined'))).toBeUndefined();
});

test.each([
  'Object Not Found Matching Id:2',
  'Object Not Found Matching Id:3, MethodName:update, ParamCount:4',
  'Object Not Found Matching Id:12, MethodName:simulateEvent, ParamCount:1',
])('"%s" is a link scanner\'s', (reason) => {
  expect(noiseOf(reason)).toBe('linkScanner');
});

test.each([
  new Error('Object Not Found Matching Id:2'),
  'Object Not Found Matching Id:2 in the cart',
  'Object not found',
])("the app's own %o is no link scanner's", (thrown) => {
  expect(noiseOf(thrown)).toBeUndefined();
});
