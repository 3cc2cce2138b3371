// In an incident, one event after another carries nearly the same hundred breadcrumbs. Comparing
// one with a copy that held no secret costs a fraction of masking it again.

import type { Redactor } from '@causeline/core';
import { hasOwn, isObject, put } from '@causeline/core/base';
import type { LearningRedactor } from '@causeline/core/for-adapters';
import type { Breadcrumb } from '@sentry/core';
import { masked } from '../integration/mask.js';

type Fields = Record<string, unknown>;

/** A breadcrumb in which masking changed nothing. */
interface Harmless {
  readonly copy: Breadcrumb;
  readonly timestamp: number | undefined;
  /** All its texts, in which to look for the secrets of a later error. */
  readonly texts: string;
}

/** For each base redactor, those of the latest event. */
const latest = /* @__PURE__ */ new WeakMap<Redactor, readonly Harmless[]>();

export function maskBreadcrumbs(crumbs: readonly Breadcrumb[], redactor: Redactor): Breadcrumb[] {
  const { base = redactor, mentions = () => base !== redactor } = redactor as LearningRedactor;
  const earlier = latest.get(base) ?? [];
  const harmless: Harmless[] = [];
  latest.set(base, harmless);

  return crumbs.map((crumb) => {
    const { timestamp } = crumb;
    const known = earlier.find((one) => one.timestamp === timestamp && isSame(one.copy, crumb));
    if (known) harmless.push(known);
    if (known && !mentions(known.texts)) return clone(known.copy);

    let texts = '';
    const text = (own: string): string => ((texts += `${own}\n`), redactor.text(own));
    const copy = masked(crumb, { text, field: redactor.field });
    if (!known && isSame(copy, crumb)) harmless.push({ copy: clone(copy), timestamp, texts });
    return copy;
  });
}

/** The app's `beforeSend` may change what it is given, so no event gets an object that is kept here. */
function clone<T>(value: T): T {
  if (!isObject(value)) return value;
  if (Array.isArray(value)) return value.map(clone) as T;
  const copy = { ...value } as Fields;
  for (const key in copy) if (isObject(copy[key])) put(copy, key, clone(copy[key]));
  return copy as T;
}

/** `copy` is a result of `masked`, and so has no cycle. */
function isSame(copy: unknown, value: unknown): boolean {
  if (!isObject(copy) || !isObject(value)) return copy === value;
  if (Array.isArray(copy) !== Array.isArray(value)) return false;
  for (const key in copy) if (!isSame((copy as Fields)[key], (value as Fields)[key])) return false;
  for (const key in value) if (!hasOwn(copy, key)) return false;
  return true;
}
