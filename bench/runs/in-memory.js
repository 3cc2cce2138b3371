/** Options for Sentry whose transport serializes each envelope, as a real one does, and counts the events. */
export function inMemory(loaded) {
  const counter = { events: 0 };
  const transport = (options) =>
    loaded().createTransport(options, async ({ body }) => {
      if (body.includes('{"type":"event"}')) counter.events++;
      return { statusCode: 200 };
    });
  return { counter, options: { dsn: 'http://public@127.0.0.1:4/1', transport } };
}
