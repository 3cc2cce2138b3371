import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { get, getText, oneLine, plural, safely } from '@causeline/core/base';
import { factsOf, headlineOf, renderChain } from '@causeline/core/for-cli';
import { defaultDirectory } from '@causeline/node/for-cli';
import { type Command, type Output, UsageError } from './command.js';
import { type Folder, type StoredFile, readFolders } from './folders.js';

const HELP = `Usage: causeline outbox [id] [--directory <path>]

Lists the reports that wait on this machine: for which app and vendor, and since
when. With an id, or the start of one, it shows that report. It changes nothing.
An app sends its reports when it next runs.

  --directory <path>   The app's "outbox.directory", if it sets one.`;

const TROUBLES = {
  newer: 'written by a newer release of Causeline',
  torn: 'damaged',
  unreadable: 'cannot be read',
};

export const outbox: Command = {
  help: HELP,
  options: ['directory'],
  run(id, { directory }) {
    const root = directory === undefined ? defaultDirectory() : resolve(directory);
    const folders = readFolders(root);
    if (id !== undefined) return show(id, folders, root);
    if (folders.length > 0) return { lines: folders.flatMap(list).slice(0, -1), code: 0 };
    const hint = existsSync(root) ? '' : ', which does not exist';
    return { lines: [`No reports wait in ${root}${hint}.`], code: 0 };
  },
};

function list(folder: Folder): string[] {
  const { files, path } = folder;
  const since = timeOf(files[0]?.timestamp ?? 0);
  const rows = files.map(({ id, timestamp, content }) => {
    const start = `  ${id}  ${timeOf(timestamp)}`;
    if (typeof content === 'string') return `${start}  (${TROUBLES[content]})`;
    const { level, occurrences } = content.report;
    const times = occurrences > 1 ? `${occurrences} × ` : '';
    return `${start}  ${level.padEnd(7)}  ${times}${headlineOf(content.report)}`;
  });
  const heading = `${nameOf(folder)}: ${plural(files.length, 'report')} since ${since}`;
  return [heading, `  in ${path}`, ...rows, ''].map(oneLine);
}

function show(start: string, folders: readonly Folder[], root: string): Output {
  if (!/^[\da-f]{1,32}$/i.test(start))
    throw new UsageError('an id is up to 32 hexadecimal digits. "causeline outbox" lists them.');
  const found = folders.flatMap((folder) =>
    folder.files
      .filter(({ id }) => id.startsWith(start.toLowerCase()))
      .map((file) => ({ folder, file })),
  );
  const ids = new Set(found.map(({ file }) => file.id));
  const [first] = found;
  if (!first) return { lines: [`No report ${start} waits in ${root}.`], code: 1 };
  if (ids.size > 1) return { lines: [`Several ids start with ${start}:`, ...ids], code: 1 };

  const places = found.flatMap(({ folder, file }) => [
    ['Waits for', nameOf(folder)],
    ['File', file.path],
  ]);
  const { content } = first.file;
  const facts = [['Id', first.file.id], ...factsIn(first.file), ...places].map(([name, value]) =>
    oneLine(`${`${name}:`.padEnd(13)}${value}`),
  );
  return typeof content === 'string'
    ? { lines: [...facts, '', `This report is not shown: ${TROUBLES[content]}.`], code: 1 }
    : {
        lines: [...facts, '', renderChain(content.report.links, { terse: false, color: false })],
        code: 0,
      };
}

function factsIn({ timestamp, content }: StoredFile): string[][] {
  const time = ['Captured', timeOf(timestamp)];
  if (typeof content === 'string') return [time];
  const { level, handled, mechanism, tags, data } = content.report;
  const more = Object.entries({ tags, data, ...safely(() => factsOf(content.report)) })
    .map(([name, value]) => [
      name.replace(/^./, (first) => first.toUpperCase()),
      JSON.stringify(value),
    ])
    .filter(([, json]) => json !== undefined && json !== '{}');
  return [
    time,
    ['Level', `${level}, ${handled ? 'handled' : 'unhandled'} (${mechanism})`],
    ...(more as string[][]),
  ];
}

/** Without a label, what the adapter saved beside a report may still tell the vendor and the release. */
function nameOf({ label, files }: Folder): string {
  if (label) return `${label.app} → ${label.adapter}${label.host ? ` (${label.host})` : ''}`;
  const saved = files.map(({ content }) => get(content, 'saved')).find(Boolean);
  const event = get(saved, 'event') ?? get(saved, 'origin');
  const isOtel = ['span', 'settled', 'release'].some((key) => get(saved, key) !== undefined);
  const release = getText(event ?? saved, 'release');
  const vendor = event ? 'sentry' : isOtel ? 'otel' : 'an unnamed adapter';
  return `an unnamed app${release ? ` (release ${release})` : ''} → ${vendor}`;
}

function timeOf(timestamp: number): string {
  return safely(() => new Date(timestamp).toISOString().replace(/\.\d+/, '')) ?? 'an unknown time';
}
