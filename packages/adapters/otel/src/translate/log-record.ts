import type { Level, Report } from '@causeline/core';
import { titleOf } from '@causeline/core/for-adapters';
import {
  type Attributes,
  type CaptureLocation,
  causeAttributes,
  thrownAttributes,
} from './attributes.js';

const SEVERITIES: Readonly<Record<Level, readonly [number: number, text: string]>> = {
  fatal: [21, 'FATAL'],
  error: [17, 'ERROR'],
  warning: [13, 'WARN'],
  info: [9, 'INFO'],
  debug: [5, 'DEBUG'],
};

export interface LogRecord {
  readonly eventName: string;
  readonly timestamp: Date;
  readonly severityNumber: number;
  readonly severityText: string;
  readonly body: string;
  readonly attributes: Readonly<Record<string, Attributes[string] | Attributes[]>>;
}

/** One record for a whole report. Unlike a span event, it can hold the causes as a list. */
export function logRecordOf(report: Report, where: CaptureLocation = {}): LogRecord {
  const [thrown, ...causes] = report.links;
  // The conventions rank an exception that the app has handled as a warning.
  const level = report.level === 'error' && report.handled ? 'warning' : report.level;
  const [severityNumber, severityText] = SEVERITIES[level];
  return {
    eventName: 'exception',
    timestamp: new Date(report.timestamp),
    severityNumber,
    severityText,
    body: titleOf(thrown),
    attributes: {
      ...thrownAttributes(report, where),
      ...(causes.length > 0 && { 'causeline.causes': causes.map(causeAttributes) }),
    },
  };
}
