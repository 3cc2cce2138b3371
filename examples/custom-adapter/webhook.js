/**
 * Posts each report as JSON. Causeline has redacted and limited it, and stores and retries it.
 *
 * @param {string} url
 * @returns {import('causeline').Adapter}
 */
export function webhook(url) {
  return {
    name: 'webhook',
    destination: () => url,
    async send(report) {
      const { ok, status, headers } = await fetch(url, {
        method: 'POST',
        headers: { 'content-type': 'application/json', 'idempotency-key': report.id },
        body: JSON.stringify(report),
      });
      if (ok) return 'delivered';
      if (status === 429) return { retryAfterMs: Number(headers.get('retry-after')) * 1000 };
      return status >= 500 ? 'retry' : 'refused';
    },
  };
}
