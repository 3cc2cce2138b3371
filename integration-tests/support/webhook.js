// An app's own vendor: a server that takes each report as JSON, and acts out failures as the mocks do.

import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';

/** The source of its adapter. `members` adds to it, or replaces a member. */
export const webhookAdapter = (url, members = '') => `{
  name: 'webhook',
  destination: () => '${url}',
  async send(report, _context, explain) {
    const { ok, status } = await fetch('${url}', { method: 'POST', body: JSON.stringify(report) });
    if (ok) return 'delivered';
    explain?.({ status });
    return status >= 500 || status === 429 ? 'retry' : 'refused';
  },
  requestAtExit: (report) => ({ url: '${url}', body: JSON.stringify(report) }),
  ${members}
}`;

export async function mockWebhook(server = createServer(), scheme = 'http') {
  const [reports, rejected] = [[], []];
  let acting = { behavior: 'ok', times: Infinity };

  server.on('request', async (request, response) => {
    const sent = await json(request).catch(() => undefined);
    if (!sent) return;
    const { url, headers } = request;
    const report = { ...sent, rootCause: sent.links.at(-1), request: { url, headers } };
    const behavior = acting.times-- > 0 ? acting.behavior : 'ok';
    (behavior === 'ok' ? reports : rejected).push(report);
    if (behavior === 'outage') request.socket.destroy();
    else if (behavior !== 'hang') {
      const { status = 200, retryAfter } = behavior;
      response.writeHead(status, retryAfter ? { 'retry-after': retryAfter } : {}).end('answer');
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `${scheme}://127.0.0.1:${server.address().port}/reports`,
    reports,
    rejected,
    actOut: (behavior, times = Infinity) => void (acting = { behavior, times }),
    close: () => new Promise((resolve) => server.close(resolve).closeAllConnections()),
  };
}
