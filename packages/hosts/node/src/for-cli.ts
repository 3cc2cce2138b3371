// `@causeline/node/for-cli`: where the disk store keeps its files, and how it names them.

export { FILE } from './store/disk-store.js';
export { LABEL_FILE, type Label, defaultDirectory } from './store/folder.js';
