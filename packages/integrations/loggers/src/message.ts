// A message may be a template, which the logger fills in after we have seen it.

import { isError, isObject, safely } from '@causeline/core/base';
import type { Mask } from './mask.js';

const PLACEHOLDER = /(%[sdifjoO%])/;

/** A message with its arguments filled in, and how many of them it took. */
export function fill(template: string, args: readonly unknown[]): [text: string, used: number] {
  let used = 0;
  const parts = template.split(PLACEHOLDER).map((part, index) => {
    if (index % 2 === 0 || args.length === 0) return part;
    if (part === '%%') return '%';
    return used < args.length ? textOf(args[used++]) : part;
  });
  return [parts.join(''), used];
}

/** Masks a message and its arguments, and keeps the placeholders for the logger to fill. */
export function maskMessage(
  template: unknown,
  args: readonly unknown[],
  mask: Mask,
): [message: unknown, ...args: unknown[]] {
  const masked = args.map((value) => mask(value));
  if (typeof template !== 'string' || fill(template, args)[1] === 0)
    return [mask(template), ...masked];

  // Masked whole, `token=%s` would lose its placeholder, and the later arguments their places.
  const parts = template.split(PLACEHOLDER).map((part, index) => (index % 2 ? part : mask(part)));
  const [text, used] = fill(parts.join(''), masked);
  const safe = mask(text) as string;
  if (safe === text) return [parts.join(''), ...masked];
  // Only together do they show a secret. The rest of the arguments must not be filled in.
  const rest = masked.slice(used);
  return [rest.length > 0 ? safe.replace(/%(?=[sdifjoO%])/g, '%%') : safe, ...rest];
}

function textOf(value: unknown): string {
  const isData = isObject(value) && !isError(value);
  return safely(() => (isData ? JSON.stringify(value) : `${value as string}`)) ?? '[Object]';
}
