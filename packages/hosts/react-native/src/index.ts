import { useEveryReader, useFullOutput } from '@causeline/core/for-hosts';

export * from '@causeline/core';
export { type InitOptions, init } from './init.js';

useEveryReader();
useFullOutput();
