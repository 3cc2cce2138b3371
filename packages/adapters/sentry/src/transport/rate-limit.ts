/** How long Sentry's SDKs back off when they are not told. */
const DEFAULT_MS = 60_000;

interface Answer {
  readonly statusCode?: number | undefined;
  readonly headers?: Readonly<Record<string, string | null | undefined>> | undefined;
}

/** For how long an answer forbids error events, read as the SDK's own transport reads it. */
export function limitOf({ statusCode, headers }: Answer): number {
  // 60:error;transaction:organization, 2700::project
  const limits = headers?.['x-sentry-rate-limits'];
  if (limits) return Math.max(...limits.split(',').map(delayOf));

  const retryAfter = headers?.['retry-after'];
  if (!retryAfter) return statusCode === 429 ? DEFAULT_MS : 0;
  const delays = [parseInt(retryAfter, 10) * 1000, Date.parse(retryAfter) - Date.now()];
  return delays.find((delay) => !Number.isNaN(delay)) ?? DEFAULT_MS;
}

/** A limit that names no category holds for all. */
function delayOf(limit: string): number {
  const [seconds = '', categories] = limit.split(':');
  if (categories && !categories.split(';').includes('error')) return 0;
  const delay = parseInt(seconds, 10) * 1000;
  return Number.isNaN(delay) ? DEFAULT_MS : delay;
}
