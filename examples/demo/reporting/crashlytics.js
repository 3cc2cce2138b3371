import { flush, getCrashlytics, recordError } from 'firebase/crashlytics';
import { endpointUrl, firebaseApp } from './sdks.js';

// In Node the SDK has no handler of its own, so this is the one that an app would write.
const crashlytics = getCrashlytics(firebaseApp(), { endpointUrl });
process.on('uncaughtException', async (error) => {
  recordError(crashlytics, error);
  await flush(crashlytics);
  process.exit(1);
});
