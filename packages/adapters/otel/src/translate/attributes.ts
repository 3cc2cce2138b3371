import type { Json, Link, Report } from '@causeline/core';
import { compact } from '@causeline/core/base';
import { factsOf, rootOf } from '@causeline/core/for-adapters';
import { stacktraceOf, wholeStacktraceOf } from './stacktrace.js';

/** Spans and their events drop anything nested. */
export type Attributes = Record<string, string | number | boolean>;

export const REPORT_ID = 'causeline.id';

/** The semantic conventions have two names for the user's id. */
export const USER_IDS = ['user.id', 'enduser.id'];

/** Where a report was captured, which the report itself does not say. */
export interface CaptureLocation {
  /** The `service.version` of the earlier process that stored the report. */
  readonly release?: string | undefined;
  /** The conventions' attributes that name the request, and its user. */
  readonly request?: Readonly<Record<string, string>> | undefined;
}

/** Tags, data and a link's fields may each take this many of the 128 attributes that an SDK keeps. */
const MAX_SPREAD = 32;

/** A cause: the conventions' attributes, its place in the chain, and its fields. */
export function causeAttributes(link: Link): Attributes {
  return { ...exception(link, stacktraceOf(link)), ...place(link), ...fields(link) };
}

/** The thrown error, which also speaks for the report. An SDK at its limit keeps the first attributes. */
export function thrownAttributes(
  report: Report,
  { release, request }: CaptureLocation,
): Attributes {
  const [thrown] = report.links;
  const root = rootOf(report.links);
  const facts = Object.entries(factsOf(report)).map(([name, value]) => [
    `causeline.${name.replace(/[A-Z]/g, '_$&').toLowerCase()}`,
    isScalar(value) ? value : JSON.stringify(value),
  ]);
  return compact<Attributes>({
    ...exception(thrown, wholeStacktraceOf(report.links)),
    [REPORT_ID]: report.id,
    ...place(thrown),
    'causeline.root_cause.type': root.type,
    'causeline.root_cause.message': root.message,
    // Without this, Elastic files an error as handled.
    'exception.escaped': report.handled ? undefined : true,
    ...scopeAttributes(report, request),
    'causeline.level': report.level,
    'causeline.handled': report.handled,
    'causeline.mechanism': report.mechanism,
    'causeline.group': report.group,
    'causeline.fingerprint': report.fingerprint && JSON.stringify(report.fingerprint),
    'causeline.release': release,
    ...(Object.fromEntries(facts) as Attributes),
    ...fields(thrown),
    ...spread('causeline.tag', report.tags),
    ...spread('causeline.data', report.data),
  });
}

/** `known` is what the app's own span says, which wins. */
function scopeAttributes({ scope }: Report, known: CaptureLocation['request'] = {}): Attributes {
  const { method, route, path } = scope?.request ?? {};
  const hasUser = USER_IDS.some((name) => name in known);
  const { id, username, email, name, ...others } = (!hasUser && scope?.user) || {};
  return compact<Attributes>({
    'causeline.scope': scope?.name,
    'http.request.method': method,
    'http.route': route,
    'url.path': path,
    'user.id': id,
    'enduser.id': id,
    'user.name': username,
    'user.email': email,
    'user.full_name': name,
    ...spread('causeline.user', others),
    ...known,
  });
}

function exception({ type, message }: Link, stacktrace: string): Attributes {
  return {
    'exception.type': type,
    'exception.message': message,
    'exception.stacktrace': stacktrace,
  };
}

function place(link: Link): Attributes {
  return compact<Attributes>({
    'causeline.link.id': link.id,
    'causeline.link.parent_id': link.parentId,
    'causeline.link.source': link.source,
    'causeline.link.synthetic': link.synthetic,
    'causeline.link.aggregate': link.aggregate,
    'causeline.link.count': link.count,
    'causeline.link.omitted_above': link.omittedAbove,
    'causeline.link.omitted_below': link.omittedBelow,
    'causeline.link.omitted_frames': link.omittedFrames,
    'causeline.link.truncated': link.truncated,
  });
}

function fields({ data }: Link): Attributes {
  return spread('causeline.link.data', data);
}

/** Scalars become attributes that can be searched. What is nested or too many goes in one, as JSON. */
function spread(prefix: string, values: Readonly<Record<string, Json>> = {}): Attributes {
  const attributes: Attributes = {};
  const rest: [string, Json][] = [];
  let room = MAX_SPREAD;
  for (const [key, value] of Object.entries(values)) {
    if (isScalar(value) && room-- > 0) attributes[`${prefix}.${key}`] = value;
    else rest.push([key, value]);
  }
  if (rest.length > 0) attributes[`${prefix}_json`] = JSON.stringify(Object.fromEntries(rest));
  return attributes;
}

function isScalar(value: Json): value is string | number | boolean {
  return typeof value !== 'object';
}
