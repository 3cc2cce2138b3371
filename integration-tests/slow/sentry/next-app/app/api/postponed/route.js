// Sentry's Next SDK knows React's own control flow by the thrown value, and filters it.
export function GET() {
  const postponed = Object.assign(new Error('Postponed'), {
    $$typeof: Symbol.for('react.postpone'),
  });
  globalThis.reporting.report(postponed);
  return Response.json({});
}
