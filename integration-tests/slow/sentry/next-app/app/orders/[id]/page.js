export default function Order() {
  throw globalThis.reporting.failure('Page');
}
