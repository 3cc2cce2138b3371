import { oneLine } from '../base/text.js';
import { type Chain, titleOf } from '../model/link.js';

type Layout = (chain: Chain) => string;

/** A page that is built for production keeps this one, which is a tenth of the size. */
let layout: Layout = (chain) =>
  chain
    .flatMap((link) => [
      `${link.id > 0 ? 'Caused by: ' : ''}${titleOf(link)}`,
      ...(link.data ? [`    ${JSON.stringify(link.data)}`] : []),
      ...link.frames.map(({ text }) => `    ${text}`),
    ])
    .map(oneLine)
    .join('\n');

export function useLayout(other: Layout): void {
  layout = other;
}

/** A chain as Causeline prints it by itself. */
export function printable(chain: Chain): string {
  return layout(chain);
}
