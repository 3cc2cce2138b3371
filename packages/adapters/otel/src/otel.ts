import type { Adapter } from '@causeline/core';
import { checkOptions } from '@causeline/core/base';
import { createAdapter } from './adapter.js';
import { type OtelOptions, RULES } from './options.js';

export type { OtelOptions };

/**
 * Sends each report through the app's OpenTelemetry SDK: as one `exception` span event with an
 * `exception.cause` for each cause, as a log record, or as both.
 *
 * - If one of several exporters fails, all get the report again, with the same `causeline.id`.
 * - The exporter does not pass on `Retry-After`, and a partial success counts as delivered.
 * - A repeat that is only counted may leave its span unmarked.
 * - `attributeValueLengthLimit` cuts the end of the chain's text. The root cause keeps its own
 *   event and attributes.
 *
 * If a collector takes over 100 ms to answer one of Causeline's flushes, the batch processor is
 * told that the batch has been handed over, since its timer would hold a finished script. At exit,
 * resource attributes that a detector has yet to find are left out.
 */
export function otel(options: OtelOptions = {}): Adapter {
  checkOptions('otel', options, RULES);
  return createAdapter(options, (report, { warn, print }) => {
    warn(
      'no OpenTelemetry provider is registered. Start the SDK, or pass one: otel({ tracerProvider }). Until then, errors are printed',
    );
    print(report);
  });
}
