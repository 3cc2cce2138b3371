import { gunzipSync } from 'node:zlib';

/** A request's body as text. SDKs compress large ones. */
export async function textOf(request: Request): Promise<string> {
  const bytes = Buffer.from(await request.arrayBuffer());
  return (
    request.headers.get('content-encoding') === 'gzip' ? gunzipSync(bytes) : bytes
  ).toString();
}
