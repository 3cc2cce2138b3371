import { basename } from 'node:path';

const WIDTH = 50;

/** What a vendor received, as lines: each link with its fields and its first frame in the app. */
export function describe({ report, exitCode }) {
  const links = report.links.flatMap(({ type, message, frames, data }, index) => {
    const frame = frames.find(({ file }) => file?.includes('shop.js')) ?? frames[0];
    const fields = Object.entries(data).map(([key, value]) => `${key}=${value}`);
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
