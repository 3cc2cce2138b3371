import { get, isArray, isObject } from '../base/inspect.js';
import type { Chain } from './link.js';

const COUNTS = ['count', 'omittedAbove', 'omittedBelow', 'omittedFrames'];

/** Whether data from outside, such as a stored file or a hook's result, is a well-formed chain. */
export function isChain(links: unknown): links is Chain {
  return isArray(links) && links.length > 0 && links.every(isLinkAt);
}

function isLinkAt(link: unknown, index: number): boolean {
  const parentId = get(link, 'parentId');
  const frames = get(link, 'frames');
  const hasPlace =
    index === 0
      ? parentId === undefined
      : isCount(parentId) && parentId < index && typeof get(link, 'source') === 'string';
  return (
    hasPlace &&
    get(link, 'id') === index &&
    typeof get(link, 'type') === 'string' &&
    typeof get(link, 'message') === 'string' &&
    isArray(frames) &&
    frames.every((frame) => typeof get(frame, 'text') === 'string') &&
    isObject(get(link, 'data') ?? {}) &&
    COUNTS.every((key) => isCount(get(link, key) ?? 0))
  );
}

function isCount(value: unknown): value is number {
  return Number.isInteger(value) && (value as number) >= 0;
}
