import { syncBuiltinESMExports } from 'node:module';
import type { RequestHandler } from 'msw';
import type { SetupServer } from 'msw/node';
import type { MockOptions } from './mock.js';
import { loadMsw } from './msw.js';

const LOOPBACK = /^(?:localhost|127(?:\.\d+){3}|\[::1\])$/;

/** A process can have only one msw server at a time, so the open mocks share it. */
let shared:
  | { readonly server: SetupServer; readonly mocks: Set<readonly RequestHandler[]> }
  | undefined;

/** Answers this process's own requests with these handlers. Returns a function to stop. */
export async function intercept(
  handlers: readonly RequestHandler[],
  given: MockOptions['server'],
): Promise<() => void> {
  if (given) {
    given.use(...(handlers as never[]));
    syncBuiltinESMExports();
    // The handlers go when the server's owner resets it. Until then, they keep requests in.
    return () => {};
  }

  const { setupServer } = await loadMsw(() => import('msw/node'));
  const { server, mocks } = (shared ??= { server: listen(setupServer()), mocks: new Set() });
  const refresh = (): void => server.resetHandlers(...[...mocks].reverse().flat());
  mocks.add(handlers);
  refresh();

  return () => {
    if (!mocks.delete(handlers)) return;
    if (mocks.size > 0) return refresh();
    server.close();
    syncBuiltinESMExports();
    shared = undefined;
  };
}

function listen(server: SetupServer): SetupServer {
  server.listen({
    onUnhandledRequest(request, print) {
      if (!LOOPBACK.test(new URL(request.url).hostname)) print.error();
    },
  });
  // Without this, an SDK that imports `node:http` as an ES module keeps the real one, and gets past msw.
  syncBuiltinESMExports();
  return server;
}
