/** What the posting thread is sent. */
export interface PostRequest {
  readonly id: number;
  readonly url: string;
  readonly headers: Readonly<Record<string, string>> | undefined;
  readonly body: string | Uint8Array;
  /** The options of its agent. */
  readonly tls: object | undefined;
  /** The certificates that the app trusts by default. */
  readonly trusted: readonly string[] | undefined;
}

/** What it sends back: the response, or the error that came instead. */
export interface Answer {
  readonly id: number;
  readonly response?: { status: number; headers: Record<string, string>; body: Uint8Array };
  readonly error?: { readonly code?: string; readonly message: string };
}

/**
 * The thread that posts. It is text, since a bundler would not bring a second file along, and would
 * rewrite a function. `bell` counts its start and its answers, for the blocked thread to wait on.
 */
export const THREAD_SOURCE = `
const { port, bell } = process.getBuiltinModule('node:worker_threads').workerData;
const MAX_BODY = 65536;

const agents = new Map();
const ring = () => (Atomics.add(bell, 0, 1), Atomics.notify(bell, 0));
ring();

function agentFor(module, scheme, options, trusted) {
  const key = scheme + JSON.stringify(options);
  if (!agents.has(key)) {
    const tls = trusted?.length && process.getBuiltinModule('node:tls');
    // OpenSSL's own store is in no list, and must not be replaced by an equal one.
    const ca = tls && tls.getCACertificates().join() !== trusted.join() && trusted;
    agents.set(key, new module.Agent({ keepAlive: true, ...(ca && { ca }), ...options }));
  }
  return agents.get(key);
}

port.on('message', ({ id, url, headers, body, tls, trusted }) => {
  let isAnswered = false;
  function answer(message) {
    if (isAnswered) return;
    isAnswered = true;
    port.postMessage({ id, ...message });
    ring();
  }
  const fail = ({ code, message }) => answer({ error: { code, message } });

  function read(response) {
    const chunks = [];
    let size = 0;
    function end() {
      const headers = Object.fromEntries(Object.entries(response.headers).map(([name, value]) => [name, String(value)]));
      const body = new Uint8Array(Buffer.concat(chunks).subarray(0, MAX_BODY));
      answer({ response: { status: response.statusCode, headers, body } });
    }
    response.on('data', (chunk) => (chunks.push(chunk), (size += chunk.length) >= MAX_BODY && (end(), response.destroy())));
    response.on('end', end).on('error', end);
  }

  try {
    const scheme = new URL(url).protocol.slice(0, -1);
    const module = process.getBuiltinModule('node:' + scheme);
    const agent = agentFor(module, scheme, tls, trusted);
    module.request(url, { ...tls, agent, method: 'POST', headers }, read).on('error', fail).end(Buffer.from(body));
  } catch (error) {
    fail(error);
  }
});
`;
