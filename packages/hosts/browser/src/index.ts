export * from '@causeline/core';
export { type InitOptions, init } from './init.js';
