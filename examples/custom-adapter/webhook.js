/**
 * Posts each report as JSON. Causeline has redacted and limited it, and stores and retries it.
 *
 * @param {string} url
 * @returns {import('causeline').Adapter}
 */
export function webhook(url) {
  const requestOf = (report) => ({
    url,
    headers: { 'content-type': 'application/json', 'idempotency-key': report.id },
    body: JSON.stringify(report),
  });

  return {
    name: 'webhook',
    destination: () => url,
    async send(report, _context, explain, signal) {
      const request = { method: 'POST', signal, ...requestOf(report) };
      const { ok, status, headers } = await fetch(url, request);
      if (ok) return 'delivered';
      explain?.({ status });
      if (status === 429) return { retryAfterMs: Number(headers.get('retry-after')) * 1000 };
      return status >= 500 ? 'retry' : 'refused';
    },
    // As the process ends, Causeline posts this from another thread.
    requestAtExit: requestOf,
  };
}
