// `@causeline/plugin/for-cli`: what `causeline symbolicate` needs to read sources and their maps.

export { checkPeers, peer } from './peers.js';
export { type NameAt, functionNamesIn } from './text/function-names.js';
export { referenceIn } from './text/source-map.js';
