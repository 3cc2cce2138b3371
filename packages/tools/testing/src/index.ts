export { type CrashlyticsMock, type CrashlyticsReport, mockCrashlytics } from './crashlytics.js';
export type { Inbox } from './inbox.js';
export { type MemoryAdapter, memoryAdapter } from './memory.js';
export type { Behavior, MockOptions, VendorMock } from './mock.js';
export { type OtlpMock, type OtlpReport, mockOtlp } from './otlp.js';
export type { ReceivedLink, ReceivedReport } from './received.js';
export { type SentryMock, type SentryReport, mockSentry } from './sentry.js';
