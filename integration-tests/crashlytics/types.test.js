import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PROJECT, createApp } from '../support/app.js';

const SOURCE = `
  import { crashlytics, crashlyticsCapacitor, crashlyticsNative } from 'causeline/crashlytics';
  import { init } from 'causeline/react-native';
  import * as sdk from 'firebase/crashlytics';
  declare const app: import('firebase/app').FirebaseApp;

  crashlytics(sdk);
  crashlytics(sdk as typeof sdk | undefined, { app, appVersion: '1' });
  crashlytics(sdk, { app, features: [sdk.breadcrumbs({ capture: sdk.all() })] });
  // @ts-expect-error -- the options are the SDK's own
  crashlytics(sdk, { app, appVersion: 2 });
  // @ts-expect-error -- the adapter decides this one
  crashlytics(sdk, { app, captureUnhandledErrors: true });
  // @ts-expect-error -- one or the other
  crashlytics(sdk, { app, instance: sdk.getCrashlytics(app) });
  // @ts-expect-error -- the web SDK is not the native one
  crashlyticsNative(sdk);
  // @ts-expect-error -- nor the plugin
  crashlyticsCapacitor(sdk);

  declare class Mmkv {
    getAllKeys(): string[];
    getString(key: string): string | undefined;
    set(key: string, value: string | number | boolean): void;
    remove(key: string): boolean;
  }
  init({ outbox: { store: new Mmkv(), maxReports: 5 } });
  // @ts-expect-error -- an outbox needs a store
  init({ outbox: { maxReports: 5 } });`;

test("the types take each SDK's own options, and refuse a mix-up", () => {
  const compilerOptions = { strict: true, noEmit: true, skipLibCheck: true, module: 'nodenext' };
  const app = createApp({ 'app.ts': SOURCE, 'tsconfig.json': JSON.stringify({ compilerOptions }) });
  const { status, stdout } = spawnSync(join(PROJECT, '../node_modules/.bin/tsc'), {
    cwd: app.folder,
    encoding: 'utf8',
  });

  expect({ status, stdout }).toEqual({ status: 0, stdout: '' });
});
