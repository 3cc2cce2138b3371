import { once } from 'node:events';
import { connect } from 'node:net';

const CONNECTIONS = 32;

/** Keeps a server busy with this many requests. The sockets are bare, so that they cost far less than the server. */
export function sendRequests(port, total) {
  function client(requests) {
    const socket = connect(port, '127.0.0.1');
    const ask = () => socket.write('GET /cart HTTP/1.1\r\nHost: shop\r\n\r\n');
    socket.on('data', (data) => {
      if (data.includes('HTTP/1.1')) (--requests > 0 ? ask : () => socket.end())();
    });
    ask();
    return once(socket, 'close');
  }
  return Promise.all(Array.from({ length: CONNECTIONS }, () => client(total / CONNECTIONS)));
}
