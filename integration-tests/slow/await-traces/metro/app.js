import './device.js';
import * as sdk from '@react-native-firebase/crashlytics';
import { TraceableError, chainCauses, init } from 'causeline';
import { crashlyticsNative } from 'causeline/crashlytics';

const items = new Map();
const store = {
  getAllKeys: () => [...items.keys()],
  getString: (key) => items.get(key),
  set: (key, text) => items.set(key, text),
  remove: (key) => items.delete(key),
};

function connect() {
  const error = new TypeError(
    'No way into postgres://app:hunter2@db/main with Bearer abcdef123456 since 00:15',
  );
  throw Object.assign(error, { code: 'E_DB', password: 'swordfish' });
}

function pay() {
  try {
    connect();
  } catch (cause) {
    tell('stack', cause.stack);
    throw new TraceableError('Could not pay', { cause, data: { cart: 7 } });
  }
}

function crash() {
  try {
    pay();
  } catch (error) {
    tell('chained', chainCauses(error));
    ErrorUtils.reportFatalError(error);
  }
}

// The crash comes once Hermes has told of the rejection, however long it waits to do so.
const next = {
  name: 'next',
  send: ({ level }) => void (level === 'error' && setTimeout(crash, 0)),
};
init({ adapters: [crashlyticsNative(sdk), next], outbox: { store }, flushTimeout: 60_000 });

Promise.reject(new Error('Handled')).catch(() => {});
Promise.reject(new TypeError('Nobody waited', { cause: 'offline' }));
