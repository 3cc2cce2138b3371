const SEPARATOR = /^(?:Wrapped by|Alongside): /;

/**
 * Reads an event of the native SDK as a person would, into the shape of a `ReceivedReport`: titles
 * and frames from the stack, and the rest from the keys and the log.
 */
export function readEvent({ message, frames, keys, log }) {
  const id = frames.at(-1)?.fn.split('causeline ')[1];
  const logged = (part) =>
    log
      .filter((line) => line.startsWith(`causeline ${id} ${part} `))
      .map((line) => JSON.parse(line.slice(line.indexOf('{'))));

  const sections = [{ ...readTitle(message), frames: [] }];
  for (const { fn, file: place } of frames) {
    const [, file, line, column] = /^(.*):(\d+):(\d+)$/.exec(place);
    if (file === 'native') {
      sections.at(-1).frames.push({ function: fn });
    } else if (file !== 'cause') {
      sections.at(-1).frames.push({ function: fn, file, line: +line, column: +column });
    } else if (SEPARATOR.test(fn)) {
      sections.push({ ...readTitle(fn.replace(SEPARATOR, '')), frames: [] });
    }
  }

  const outlines = logged('link');
  const order = outlines.length > 0 ? causesFirst(outlines, outlines[0]) : [];
  const links = outlines.map((link) => ({
    ...sections[order.indexOf(link)],
    data: link.data ?? {},
  }));
  const [{ data = {}, ...facts } = {}] = logged('report');
  return {
    id,
    links,
    rootCause: { ...sections[0], data: order[0]?.data ?? {} },
    level: keys['causeline.level'],
    handled: keys['causeline.handled'] === 'true',
    occurrences: Number(keys['causeline.occurrences']),
    tags: logged('tags')[0] ?? {},
    data,
    facts,
  };
}

function causesFirst(links, link) {
  const causes = links.filter(({ parentId }) => parentId === link.id);
  return [...causes.flatMap((cause) => causesFirst(links, cause)), link];
}

/** `Type: message [3 times]`, in which line breaks are spelled out and some spaces do not break. */
function readTitle(title) {
  const [type, ...rest] = title
    .replace(/ \[(?:\d+ times|[^\]]* omitted (?:above|below))\]$/, '')
    .replaceAll('\u00a0', ' ')
    .replaceAll('\u2060', '')
    .replaceAll('\\n', '\n')
    .split(': ');
  // A title does not repeat itself, so `null` stands for the type and for the message.
  const isOwnMessage = type === 'null' || type === 'undefined';
  return { type, message: isOwnMessage ? type : rest.join(': ') };
}
