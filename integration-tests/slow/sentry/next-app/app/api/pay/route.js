export function GET() {
  globalThis.reporting.report(globalThis.reporting.failure('Payment'));
  return Response.json({});
}
