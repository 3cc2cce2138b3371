import type { Adapter } from '@causeline/core';
import { checkOptions } from '@causeline/core/base';
import { createAdapter } from './adapter.js';
import { type OtelOptions, RULES } from './options.js';

export type { OtelOptions };

/**
 * Sends each report through the app's OpenTelemetry SDK: as one `exception` span event with an
 * `exception.cause` for each cause, as a log record, or as both.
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
