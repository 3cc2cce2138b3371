export { awaitTracesPlugin as default } from './plugin.js';
