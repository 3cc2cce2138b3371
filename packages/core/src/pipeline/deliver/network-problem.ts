import { getText } from '../../base/inspect.js';
import { walk } from '../../chain/walk.js';
import type { Problem } from '../../model/adapter.js';

/** The codes of Node's and undici's network errors, what each kind means, and what to check. */
const KINDS: readonly (readonly [codes: RegExp, reason: string, advice: string])[] = [
  [/^ECONNREFUSED$/, 'the connection was refused', 'Check the address, and that the server is up'],
  [/^(ENOTFOUND|EAI_\w+)$/, 'the host name was not found', 'Check the address, and DNS'],
  [
    /CERT|^UNABLE_TO_|^ERR_TLS_/,
    "the server's TLS certificate was not accepted",
    'Check the certificate, or trust its issuer with NODE_EXTRA_CA_CERTS',
  ],
  [/^(EPROTO|ERR_SSL_\w+)$/, 'the TLS handshake failed', 'Check the scheme and the port'],
  [
    /^(ECONN\w+|EPIPE|ETIMEDOUT|E\w+UNREACH|UND_ERR_(SOCKET|\w+_TIMEOUT))$/,
    'the connection failed',
    'Check the server, and any firewall or proxy on the way',
  ],
];

/** Explains an error that is a failure of the network, or has one among its causes. */
export function networkProblemOf(error: unknown): Problem | undefined {
  for (const { value } of walk(error)) {
    const code = getText(value, 'code') ?? '';
    const [, reason, advice] = KINDS.find(([codes]) => codes.test(code)) ?? [];
    if (reason) return { reason: `${reason} (${code})`, advice };
  }
  return undefined;
}
