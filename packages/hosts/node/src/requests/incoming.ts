// Each incoming request is a scope. Nothing is entered, and so no async hook is enabled, before the first.

import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Http2Server, IncomingHttpHeaders } from 'node:http2';
import { get, put } from '@causeline/core/base';
import { type OpenScope, isWithin, scopes } from '@causeline/core/for-hosts';
import { subscribe } from './subscribe.js';

/** `onOpen` hears of each, with what emits `close` at its end. Returns the way to stop. */
export function openRequestScopes(
  onOpen: (scope: OpenScope, response: NodeJS.EventEmitter) => void,
): () => void {
  const all = scopes();
  const { storage, app } = all;
  let isStopped = false;

  function enter(
    source: NodeJS.EventEmitter,
    request: OpenScope['request'],
    response = source,
  ): void {
    // Whatever is current here is left from the connection's last request.
    const scope: OpenScope = { parent: app, request };
    storage.enterWith?.(scope);
    // The events of its body come from the connection, outside that scope.
    put(source, 'emit', emitIn(scope, source.emit), false);
    onOpen(scope, response);
  }

  function emitIn(scope: OpenScope, emit: NodeJS.EventEmitter['emit']): typeof emit {
    return function (this: NodeJS.EventEmitter, ...args) {
      // Unlike `run`, this leaves the scope current for an error that a listener throws.
      if (!isWithin(storage.getStore(), scope)) storage.enterWith?.(scope);
      return emit.apply(this, args);
    };
  }

  const stops = [
    subscribe('http.server.request.start', (message) => {
      const request = get(message, 'request') as IncomingMessage;
      const { method, url } = request;
      enter(
        request,
        { method, url, route: () => all.routeOf?.(request) },
        get(message, 'response') as ServerResponse,
      );
    }),
    // HTTP/2 has no such channel on Node 20.
    subscribe('tracing:net.server.listen:asyncEnd', (message) => {
      const server = get(message, 'server') as Http2Server;
      if (typeof server.updateSettings !== 'function') return;
      server.prependListener('stream', (stream, headers: IncomingHttpHeaders) => {
        if (!isStopped) enter(stream, { method: headers[':method'], url: headers[':path'] });
      });
    }),
  ];
  return () => {
    isStopped = true;
    for (const stop of stops) stop();
  };
}
