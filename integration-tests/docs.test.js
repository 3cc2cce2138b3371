import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { PROJECT, createApp } from './support/app.js';

const root = join(PROJECT, '..');
const docs = readdirSync(join(root, 'docs'), { recursive: true });
const pages = ['README.md', ...docs.map((name) => join('docs', name))]
  .filter((path) => path.endsWith('.md'))
  .map((path) => ({ path, text: readFileSync(join(root, path), 'utf8') }));

// A sample is a whole module. What it takes for granted is declared in a comment just above it,
// `<!-- declare const dsn: string; -->`. A comment that opens with `in <app>` checks the sample
// against what is installed in `apps/<app>`, and one that opens with `for <host>` against that host.
const SAMPLE =
  /(?:<!--\s(?:in ([\w.-]+))?\s?(?:for ([\w-]+))?((?:(?!-->)[^])*)-->\s*)?^```(tsx?)\n([^]*?)^```/gm;

const samples = pages.flatMap(({ path, text }) =>
  [...text.matchAll(SAMPLE)].map(
    ([, app = '', host = 'node', given = '', language, code], index) => ({
      setting: `${host} ${app}`.trim(),
      file: `${path.replace(/\W/g, '-')}-${index + 1}.${language}`,
      source: `${code}\n${given}\nexport {};\n`,
    }),
  ),
);

test.each([...new Set(samples.map(({ setting }) => setting))])(
  'the samples for %s type-check',
  (setting) => {
    const [host, appName] = setting.split(' ');
    const compilerOptions = {
      strict: true,
      noEmit: true,
      skipLibCheck: true,
      target: 'esnext',
      jsx: 'react-jsx',
      types: ['node'],
      ...(host === 'node'
        ? { module: 'nodenext' }
        : { module: 'preserve', customConditions: [host] }),
    };
    const files = samples
      .filter((sample) => sample.setting === setting)
      .map(({ file, source }) => [file, source]);
    const app = createApp(
      {
        ...Object.fromEntries(files),
        'reporting.ts': 'export {};',
        'tsconfig.json': JSON.stringify({ compilerOptions }),
      },
      { project: appName ? join(PROJECT, 'apps', appName) : PROJECT },
    );

    const tsc = spawnSync(join(root, 'node_modules/.bin/tsc'), {
      cwd: app.folder,
      encoding: 'utf8',
    });

    expect({ status: tsc.status, errors: tsc.stdout }).toEqual({ status: 0, errors: '' });
  },
);

test.each(pages)('every link in $path leads somewhere', ({ path, text }) => {
  const targets = [...text.matchAll(/\]\((?!https?:|#)([^)#\s]+)/g)].map(([, target]) => target);
  expect(targets.filter((target) => !existsSync(join(root, dirname(path), target)))).toEqual([]);
});

/** The anchors that GitHub makes of a page's headings. */
function anchorsOf(text) {
  const prose = text.replace(/^```[^]*?^```/gm, '');
  return [...prose.matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
}

test.each(pages)('every #anchor in $path names a heading', ({ path, text }) => {
  const broken = [...text.matchAll(/\]\((?!https?:)([^)#\s]*)#([^)\s]*)\)/g)]
    .filter(([, file, anchor]) => {
      const target = file ? readFileSync(join(root, dirname(path), file), 'utf8') : text;
      return !anchorsOf(target).includes(anchor);
    })
    .map(([, file, anchor]) => `${file}#${anchor}`);
  expect(broken).toEqual([]);
});
