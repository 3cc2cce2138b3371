import type { OpenScope } from './scope.js';

/** How an error came to be reported. Hosts and hooks say this; an app does not. */
export interface Origin {
  /** What caught it. By default that is `capture`. */
  readonly mechanism?: string | undefined;
  /** It reached a global handler, so its report is stored before anything else can happen. */
  readonly uncaught?: boolean | undefined;
  /** The hook passes it on, so it may reach a global handler next. */
  readonly rethrown?: boolean | undefined;
  /** It has been printed, or the host will print it, so no adapter prints it again. */
  readonly printed?: boolean | undefined;
  /** A logger or a listener has only seen it, so it may yet be thrown, and an SDK may then catch it too. */
  readonly logged?: boolean | undefined;
  /** The value was made from a window's `error` event that held none. An SDK knows it by this message. */
  readonly message?: string | undefined;
  /** An error made in the function that the app called, whose callers are the call site. */
  readonly site?: Error | undefined;
  /** For a value rebuilt from a logger's copy: recognises the original if it is thrown later. */
  readonly isOriginal?: ((thrown: object) => boolean) | undefined;
  /** The id, time and page's address of a capture that came before `init`. */
  readonly id?: string | undefined;
  readonly timestamp?: number | undefined;
  readonly page?: string | undefined;
  /** The scope of a capture that is reported later, or from elsewhere. */
  readonly scope?: OpenScope | undefined;
}
