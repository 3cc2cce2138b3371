// Compares the built package's public API with the reports in `api/`, and fails if they differ.
//
//   node scripts/api-report.js [--update]

import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { ENTRIES } from './entries.js';

const root = join(import.meta.dirname, '..');
const isUpdate = process.argv.includes('--update');

// The command and the loader's hooks are entries too, but no program can import them.
const { exports } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const exported = Object.keys(ENTRIES).filter((name) =>
  JSON.stringify(exports).includes(`/${name}.`),
);

function isCurrent(name) {
  const entry = join(root, `dist/${name}.d.cts`);
  const config = ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: join(root, 'package.json'),
    configObject: {
      projectFolder: root,
      mainEntryPointFilePath: entry,
      newlineKind: 'lf',
      compiler: {
        overrideTsconfig: {
          files: [entry],
          compilerOptions: { strict: true, target: 'es2022', module: 'nodenext', types: [] },
        },
      },
      apiReport: {
        enabled: true,
        reportFileName: name,
        reportFolder: join(root, 'api'),
        reportTempFolder: join(root, '.tmp/api'),
        // The type of an option binds us whether or not its name is exported.
        includeForgottenExports: true,
      },
      messages: {
        extractorMessageReporting: { default: { logLevel: 'none' } },
        tsdocMessageReporting: { default: { logLevel: 'none' } },
      },
    },
  });
  return Extractor.invoke(config, {
    localBuild: isUpdate,
    printApiReportDiff: !isUpdate,
    messageCallback(message) {
      message.handled = message.logLevel === 'info';
    },
  }).succeeded;
}

const changed = exported.filter((name) => !isCurrent(name));
const removed = readdirSync(join(root, 'api'))
  .map((file) => file.replace('.api.md', ''))
  .filter((name) => !exported.includes(name));

if (changed.length > 0) {
  console.error(
    `The public API of ${changed.join(', ')} differs from its report. If that is meant, run "npm run api" and commit api/.`,
  );
}
if (removed.length > 0) {
  console.error(
    `The entry point ${removed.join(', ')} has gone. Programs may import it: put it back.`,
  );
}
process.exitCode = changed.length + removed.length > 0 ? 1 : 0;
