import { inChild } from '../child.js';

const row = (name, load) => ({
  name: `${name}, under --max-old-space-size=128`,
  measure() {
    const heap = inChild('heap.js', [load], ['--expose-gc', '--max-old-space-size=128']);
    return [`live heap after each fifth: ${heap.map((size) => size.toFixed(1)).join(', ')} MiB`];
  },
});

export default [
  row('100,000 errors of one kind', 'same'),
  row('100,000 errors from one line, each with another word', 'words'),
  row('100,000 distinct errors with the vendor down', 'distinct'),
  row("5,000 libraries' errors with 100 kB of input each and the vendor down", 'readers'),
];
