import { type Crash, prefixed } from '../translate.js';

/** Cloud Logging keeps 64 labels. With this many tags, the SDK's and a few of the app's still fit. */
const MAX_TAG_ATTRIBUTES = 32;

export type Attributes = Record<string, string | number | boolean>;

/** A crash as the attributes of one log record. They are flat, as labels are. */
export function attributesOf(crash: Crash): Attributes {
  const { root, stack, links, summary, details, tags, scope } = crash;
  const named = Object.entries(tags);
  const overflow = named.splice(MAX_TAG_ATTRIBUTES);
  const own = Object.entries({
    ...summary,
    ...Object.fromEntries(Object.entries(scope).filter(([, text]) => text)),
    ...details,
    links,
    ...prefixed(Object.fromEntries(named), 'tag.'),
    ...(overflow.length > 0 && { tags: Object.fromEntries(overflow) }),
  }).map(([name, value]) => [name, typeof value === 'object' ? JSON.stringify(value) : value]);
  return {
    'exception.type': root.type,
    'exception.message': root.message,
    'exception.stacktrace': stack,
    ...prefixed(Object.fromEntries(own) as Attributes),
  };
}
