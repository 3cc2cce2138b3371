// What the preload shares with this package. The published package does not export this entry.

export { createAdapter } from './adapter.js';
