export { crashlyticsCapacitor } from './native/capacitor.js';
export { crashlyticsNative } from './native/react-native.js';
export { crashlytics } from './web/adapter.js';
