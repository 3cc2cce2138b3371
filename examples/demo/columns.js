import { basename } from 'node:path';

const WIDTH = 50;
const SHOWN = ['orderId', 'sku', 'status', 'requestId', 'reason'];

/** What a vendor received, as lines: each link with its main fields and its first frame in the app. */
export function describe({ report, exitCode }) {
  const links = report.links.flatMap(({ type, message, frames, data }, index) => {
    const frame = frames.find(({ file }) => file?.includes('shop.js')) ?? frames[0];
    const fields = Object.entries(data)
      .filter(([key]) => SHOWN.includes(key))
      .map(([key, value]) => `${key}=${JSON.stringify(value)}`);
    return [
      `${index > 0 ? '↳ ' : ''}${type}: ${message}`,
      ...(frame
        ? [`    at ${frame.function.split(' ')[0]} (${basename(frame.file)}:${frame.line})`]
        : []),
      ...(fields.length > 0 ? [`    ${fields.join(' ')}`] : []),
    ];
  });
  return [...links, `The process exited with ${exitCode}.`];
}

export function sideBySide(left, right) {
  const [a, b] = [left, right].map(([title, ...lines]) => [
    title,
    '─'.repeat(WIDTH),
    ...lines.flatMap(wrap),
  ]);
  return Array.from({ length: Math.max(a.length, b.length) }, (_, row) =>
    `${(a[row] ?? '').padEnd(WIDTH)}  ${b[row] ?? ''}`.trimEnd(),
  ).join('\n');
}

function wrap(line) {
  const space = line.lastIndexOf(' ', WIDTH);
  if (line.length <= WIDTH) return [line];
  const end = space > 4 ? space : WIDTH;
  return [line.slice(0, end), ...wrap(`    ${line.slice(end).trimStart()}`)];
}
