// One real crash at each vendor. `npm test` runs this, and leaves the other files to CI.

import { mockCrashlytics } from 'causeline/testing';
import { expect, test } from 'vitest';
import { closing, createApp } from './support/app.js';
import { VENDORS, arrivals, withVendor } from './support/vendors.js';

const CRASHLYTICS = {
  name: 'crashlytics',
  mock: () => mockCrashlytics({ loopback: true }),
  imports: () => `import { crashlytics } from 'causeline/crashlytics';
    import { initializeApp } from 'firebase/app';
    import * as sdk from 'firebase/crashlytics';`,
  adapter: ({ firebaseOptions, url }) =>
    `crashlytics(sdk, { app: initializeApp(${JSON.stringify(firebaseOptions)}), endpointUrl: '${url}' })`,
};

test.each([...VENDORS, CRASHLYTICS])(
  'a crash reaches $name with its root cause',
  async (vendor) => {
    const mock = closing(await vendor.mock());
    const app = createApp({
      'app.mjs': `${withVendor(vendor, mock)} setTimeout(() => { throw failure(); });`,
    });

    const { code, stderr } = await app.run('app.mjs');

    expect([code, arrivals(mock), app.stored()]).toEqual([1, ['fatal root'], []]);
    expect(stderr).toContain('Error: boom');
  },
);
