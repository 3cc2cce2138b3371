// In an incident, one event after another carries nearly the same hundred breadcrumbs. Comparing
// one with a copy that held no secret costs a fraction of masking it again.

import type { Redactor } from '@causeline/core';
import { isObject } from '@causeline/core/base';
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
    if (known && !mentions(known.texts)) return crumb;

    let texts = '';
    const text = (own: string): string => ((texts += `${own}\n`), redactor.text(own));
    const copy = masked(crumb, { text, field: redactor.field });
    if (!isSame(copy, crumb)) return copy;
    if (!known) harmless.push({ copy, timestamp, texts });
    // The app's `beforeSend` may change what it is given, so the copy stays here.
    return crumb;
  });
}

/** `copy` is a result of `masked`, and so has no cycle. */
function isSame(copy: unknown, value: unknown): boolean {
  if (!isObject(copy) || !isObject(value)) return copy === value;
  // An instance of a class may write more as JSON than its fields.
  if (copy.constructor !== value.constructor) return false;
  for (const key in copy) if (!isSame((copy as Fields)[key], (value as Fields)[key])) return false;
  for (const key in value) if (!(key in copy)) return false;
  return true;
}
