// What Causeline adds to a page: a whole Vite and React app that is set up with one of the manual's
// samples, less the same app with the vendor's SDK alone. Each script is gzipped by itself.

import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';

const ROOT = join(import.meta.dirname, '..');

/** It has Vite, React and the SDKs. */
const PROJECT = join(ROOT, 'integration-tests');

/** The first sample under a heading of the manual. */
export function sampleOf(page, heading) {
  const text = readFileSync(join(ROOT, 'docs', page), 'utf8');
  const [, section] = text.split(new RegExp(`^#+ ${heading}$`, 'm'));
  return /^```(?:tsx?|typescript)\n([^]*?)^```/m.exec(section)[1];
}

const APP = `
  import { createRoot } from 'react-dom/client';
  createRoot(document.body).render(<h1>Shop</h1>);`;

const APP_THAT_REPORTS = `
  import { TraceableError, capture } from 'causeline';
  import { reactErrors } from 'causeline/frameworks';
  import { createRoot } from 'react-dom/client';
  const pay = () => fetch('/pay').catch((cause) => capture(new TraceableError('Unpaid', { cause })));
  createRoot(document.body, reactErrors()).render(<h1 onClick={pay}>Shop</h1>);`;

const SENTRY = `
  import * as Sentry from '@sentry/browser';
  Sentry.init({ dsn });`;

const FIREBASE = `
  import { initializeApp } from 'firebase/app';
  const app = initializeApp(config);`;

const CRASHLYTICS = `
  import { getCrashlytics } from 'firebase/crashlytics';
  getCrashlytics(app, { appVersion: '2.1.0' });`;

const WITH_SENTRY = sampleOf('hosts/browser.md', 'Browser');
const WITH_OTEL = sampleOf('vendors/opentelemetry.md', 'In a page');

/** An app whose first import is the module that sets up reporting. */
const startingWith = (reporting) => ({
  'main.tsx': `import './reporting.js'; ${APP}`,
  'reporting.ts': reporting,
});

/** The files of each app `with` and `without` Causeline, and the `ceiling` past which a test fails. */
export const PAGES = [
  {
    name: 'init with sentry(client)',
    with: startingWith(WITH_SENTRY),
    without: startingWith(SENTRY),
    ceiling: 40_000,
  },
  {
    name: 'sentryIntegration() alone',
    with: startingWith(sampleOf('hosts/browser.md', 'Only whole chains')),
    without: startingWith(SENTRY),
    ceiling: 22_000,
  },
  {
    name: 'lazyInit, capture, TraceableError and reactErrors, before the first paint',
    with: {
      'main.tsx': sampleOf('hosts/browser.md', 'Loading after the first paint') + APP_THAT_REPORTS,
      'reporting.ts': WITH_SENTRY,
    },
    without: { 'main.tsx': `import('./reporting.js'); ${APP}`, 'reporting.ts': SENTRY },
    isFirstPaint: true,
    ceiling: 3000,
  },
  {
    name: 'init with Crashlytics',
    with: startingWith(FIREBASE + sampleOf('vendors/crashlytics.md', 'Web')),
    without: startingWith(FIREBASE + CRASHLYTICS),
    ceiling: 38_000,
  },
  {
    name: 'init with OpenTelemetry',
    with: startingWith(WITH_OTEL),
    without: startingWith(WITH_OTEL.replace(/^(?:init\(|import .* 'causeline).*/gm, '')),
    ceiling: 38_000,
  },
  {
    name: 'only TraceableError',
    with: startingWith("import { TraceableError } from 'causeline'; window.E = TraceableError;"),
    without: startingWith(''),
    ceiling: 1000,
  },
];

/** The bytes that Causeline adds to one of `PAGES`. */
export async function addedBy(page) {
  const sizeOf = async (files) => {
    const scripts = await buildPage(files);
    return (page.isFirstPaint ? loadedFirst(scripts) : scripts)
      .map(({ code }) => gzipSync(code).length)
      .reduce((sum, bytes) => sum + bytes);
  };
  return (await sizeOf(page.with)) - (await sizeOf(page.without));
}

/** The entry, and all that it imports without `import()`. */
function loadedFirst(scripts) {
  const found = new Set(scripts.filter(({ isEntry }) => isEntry));
  for (const { imports } of found)
    for (const script of scripts) if (imports.includes(script.fileName)) found.add(script);
  return [...found];
}

/** Builds `main.tsx` for production with Vite's defaults, and gives the scripts. */
export async function buildPage(files) {
  const vite = createRequire(join(PROJECT, 'package.json')).resolve('vite');
  const { build } = await import(pathToFileURL(vite));
  mkdirSync(join(PROJECT, '.tmp'), { recursive: true });
  const root = mkdtempSync(join(PROJECT, '.tmp/page-'));
  try {
    const page = { 'index.html': '<script type="module" src="./main.tsx"></script>', ...files };
    for (const [name, text] of Object.entries(page)) writeFileSync(join(root, name), text);
    const { output } = await build({
      root,
      configFile: false,
      logLevel: 'error',
      // Vite takes these from NODE_ENV, which a test runner sets to `test`.
      define: { 'process.env.NODE_ENV': '"production"' },
      resolve: { conditions: ['module', 'browser', 'production'] },
      oxc: { jsx: { development: false } },
      build: { write: false, reportCompressedSize: false },
    });
    return output.filter(({ type }) => type === 'chunk');
  } finally {
    rmSync(root, { recursive: true });
  }
}
