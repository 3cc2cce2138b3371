export function GET() {
  throw globalThis.reporting.failure('Route');
}
