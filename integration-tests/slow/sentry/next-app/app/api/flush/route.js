export async function GET() {
  return Response.json(await globalThis.reporting.settle());
}
