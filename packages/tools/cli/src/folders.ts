import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { get, getText, safely } from '@causeline/core/base';
import { type StoredReport, decode, parseName } from '@causeline/core/for-cli';
import { FILE, LABEL_FILE, type Label } from '@causeline/node/for-cli';

/** The reports that wait for one app and adapter. */
export interface Folder {
  readonly path: string;
  /** 0.1 wrote none. */
  readonly label: Label | undefined;
  /** Oldest first. */
  readonly files: readonly StoredFile[];
}

export interface StoredFile {
  readonly path: string;
  readonly id: string;
  readonly timestamp: number;
  readonly content: StoredReport | 'newer' | 'torn' | 'unreadable';
}

/** Reads the folders under `directory`, or `directory` itself if it is one. It changes nothing. */
export function readFolders(directory: string): Folder[] {
  const inside = entriesOf(directory).map((name) => join(directory, name));
  return [directory, ...inside]
    .map((path) => ({ path, label: labelOf(path), files: filesIn(path) }))
    .filter(({ files }) => files.length > 0);
}

function filesIn(folder: string): StoredFile[] {
  return entriesOf(folder)
    .flatMap((file): StoredFile[] => {
      const [, name = '', , ending] = FILE.exec(file) ?? [];
      // A later version keeps the parts of a name.
      const parts = ending === 'json' && parseName(name.replace(/^v\d+/, 'v1'));
      if (!parts) return [];
      const path = join(folder, file);
      const text = safely(() => readFileSync(path, 'utf8'));
      return [{ ...parts, path, content: text === undefined ? 'unreadable' : decode(text) }];
    })
    .sort((a, b) => a.timestamp - b.timestamp);
}

function labelOf(folder: string): Label | undefined {
  const label = safely((): unknown => JSON.parse(readFileSync(join(folder, LABEL_FILE), 'utf8')));
  const [app, adapter, host] = ['app', 'adapter', 'host'].map((key) => getText(label, key));
  return app && adapter ? { app, adapter, host } : undefined;
}

/** A folder that may not be read is an error: to call it empty would be a lie. */
function entriesOf(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch (error) {
    if (get(error, 'code') === 'ENOENT' || get(error, 'code') === 'ENOTDIR') return [];
    throw error;
  }
}
