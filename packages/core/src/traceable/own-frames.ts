/** Makes a new error's stack start where its class was called. V8 does that by itself. */
export function dropOwnFrames(_class: new () => Error, _error: Error): void {}
