import { get, safely } from '../../base/inspect.js';

const FORMAT = 'causeline.back-off';
const VERSION = 1;

export interface StoredBackOff {
  /** The time until which the vendor is left alone. */
  readonly until: number;
  /** The delay that the next failure doubles. */
  readonly delayMs: number;
}

export function encodeBackOff(backOff: StoredBackOff): string {
  return JSON.stringify({ format: FORMAT, version: VERSION, ...backOff });
}

/** A text that is damaged or newer counts as none, which only costs a probe. */
export function decodeBackOff(text: string | undefined): StoredBackOff | undefined {
  const record = text && safely((): unknown => JSON.parse(text));
  const [until, delayMs] = [get(record, 'until'), get(record, 'delayMs')];
  const isKnown = get(record, 'format') === FORMAT && get(record, 'version') === VERSION;
  return isKnown && typeof until === 'number' && typeof delayMs === 'number' && delayMs > 0
    ? { until, delayMs }
    : undefined;
}
