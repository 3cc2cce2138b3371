export { type Key, type Token, token } from './key.js';
export { createLocator } from './locator.js';
export type { Locator, Resolver } from './types.js';
