// Each incoming request is a scope. Nothing is entered, and so no async hook is enabled, before the first.

import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import type { Http2Server, IncomingHttpHeaders } from 'node:http2';
import type { Socket } from 'node:net';
import { get, put } from '@causeline/core/base';
import { type OpenScope, isWithin, scopes } from '@causeline/core/for-hosts';
import { subscribe } from './subscribe.js';
import { watchUpgrades } from './upgrades.js';

export type Connection = Pick<Socket, 'destroyed'>;

/** Hears of a request. It is over when `response` emits `close`, or `connection` is destroyed. */
export type OnRequest = (
  scope: OpenScope,
  response: NodeJS.EventEmitter,
  connection?: Connection,
) => void;

/** Returns a function to stop. */
export function openRequestScopes(onOpen: OnRequest): () => void {
  const all = scopes();
  const { storage, app } = all;
  let isStopped = false;

  function enter(
    source: NodeJS.EventEmitter,
    request: OpenScope['request'],
    response = source,
    connection?: Connection,
  ): void {
    // Whatever is current here is left from the connection's last request.
    // A user that was set outside any request is not that of every visitor.
    const scope: OpenScope = { parent: app, request, user: null };
    storage.enterWith?.(scope);
    // The events of its body come from the connection, outside that scope.
    put(source, 'emit', emitIn(scope, source.emit), false);
    onOpen(scope, response, connection);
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
        request.socket,
      );
    }),
    // Upgrades have no such channel, and on Node 20 nor has HTTP/2.
    subscribe('tracing:net.server.listen:asyncEnd', (message) => {
      const server = get(message, 'server') as Http2Server;
      if ('keepAliveTimeout' in server)
        watchUpgrades(server as unknown as Server, ({ method, url }, socket) => {
          if (!isStopped) enter(socket, { method, url });
        });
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
