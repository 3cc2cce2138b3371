export { lazyInit } from './lazy-init.js';
