import type { Json } from '@causeline/core';
import { getText, safely } from '@causeline/core/base';
import { parseFrame } from '@causeline/core/for-adapters';
import type { Fields } from './otlp-json.js';
import type { ReceivedLink, ReceivedReport } from './received.js';

/** Reads a report from the attributes of each of its links, the thrown error's first. */
export function receivedFrom(chain: readonly Fields[]): ReceivedReport {
  const [thrown = {}] = chain;
  const links = chain.map(linkOf);
  const root = chain.findIndex(
    (link, index) =>
      chain[index + 1]?.['causeline.link.parent_id'] !== (link['causeline.link.id'] ?? 0),
  );
  return {
    id: getText(thrown, 'causeline.id'),
    links,
    rootCause: links[root] as ReceivedLink,
    level: getText(thrown, 'causeline.level'),
    handled: thrown['causeline.handled'] as boolean | undefined,
    occurrences: Number(thrown['causeline.occurrences'] ?? 1),
    tags: gather(thrown, 'causeline.tag') as Record<string, string>,
    data: gather(thrown, 'causeline.data'),
  };
}

function linkOf(attributes: Fields): ReceivedLink {
  // The thrown error's own frames end where its causes begin.
  const [own = ''] = (getText(attributes, 'exception.stacktrace') ?? '').split('\nCaused by');
  const frames = own
    .split('\n')
    .slice(1)
    .filter((line) => line.startsWith('    '))
    .map((line) => {
      const { text: _text, ...frame } = parseFrame(line);
      return frame;
    });
  return {
    type: getText(attributes, 'exception.type') ?? '',
    message: getText(attributes, 'exception.message') ?? '',
    frames,
    data: gather(attributes, 'causeline.link.data'),
  };
}

/** Joins the scalars under a prefix with the rest, which is JSON unless the SDK's limit has cut it. */
function gather(attributes: Fields, prefix: string): Fields {
  const scalars = Object.entries(attributes)
    .filter(([name]) => name.startsWith(`${prefix}.`))
    .map(([name, value]): [string, Json] => [name.slice(prefix.length + 1), value]);
  const rest = safely(() => JSON.parse(getText(attributes, `${prefix}_json`) ?? '{}') as Fields);
  return { ...Object.fromEntries(scalars), ...rest };
}
