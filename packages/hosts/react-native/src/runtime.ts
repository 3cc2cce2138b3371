export type ErrorHandler = (error: unknown, isFatal?: boolean) => void;

/** The globals of React Native that the host uses. Under a test runner, any may be missing. */
export interface Runtime {
  readonly __DEV__?: boolean;
  readonly Promise: PromiseConstructor;
  readonly ErrorUtils?: {
    getGlobalHandler(): ErrorHandler;
    setGlobalHandler(handler: ErrorHandler): void;
  };
  readonly HermesInternal?: {
    hasPromise?(): boolean;
    enablePromiseRejectionTracker?(options: {
      allRejections: boolean;
      onUnhandled(id: number, reason: unknown): void;
      onHandled(id: number): void;
    }): void;
  };
}
