import { get, getText, isError } from '../base/inspect.js';
import { type JsonObject, compact } from '../base/json.js';
import { memoizeWith } from '../base/memoize.js';
import { cut } from '../base/text.js';
import type { Frame } from '../model/frame.js';
import { type Link, ORIGINAL_LINK, isMember, titleOf } from '../model/link.js';
import type { Subject } from '../readers/index.js';
import type { LearningRedactor } from '../redact/redactor.js';
import { withAwaits } from '../stack/awaits.js';
import { frameLine, parseFrame, skippedFrames, stackLines, stackLinesOf } from '../stack/parse.js';
import { dataOf } from './link-data.js';
import { ownMessageOf, typeOf } from './title.js';
import type { ChainNode } from './walk.js';

export const MAX_MESSAGE = 8192;
const MAX_TYPE = 256;
const MAX_FRAMES = 50;

/** The length of a title that is made from a value's content. */
const MAX_SUMMARY = 256;

/** Turns one value of a chain into plain data, masked and then cut. */
export function describe(node: ChainNode, redactor: LearningRedactor): Link {
  const { value, children } = node;
  const original = get(value, ORIGINAL_LINK) as Link | undefined;
  const type = (original && getText(value, 'name')) ?? typeOf(value);
  const data = dataOf(node, type, redactor);
  const own = linesOf(node);
  const lines = withAwaits(value, own, MAX_FRAMES);
  const omitted = Math.max(lines.length - MAX_FRAMES, 0) + skippedFrames(value, own);
  const message = messageOf(node, redactor) || (original ? '' : summaryOf(node, data, redactor));

  return compact<Link>({
    id: node.id,
    parentId: node.parentId,
    source: node.source && cut(node.source, MAX_TYPE, (redactor.strict ?? redactor).text),
    type: cut(type, MAX_TYPE, redactor.text),
    message: cut(message, MAX_MESSAGE, redactor.text),
    frames: readFrames(lines, redactor),
    omittedFrames: Math.max(omitted, original?.omittedFrames ?? 0) || undefined,
    data,
    synthetic: isError(value) ? original?.synthetic : true,
    aggregate: children.members === undefined ? undefined : true,
    count: node.count,
    omittedAbove: node.omittedAbove,
    omittedBelow: node.omittedBelow,
    truncated: node.truncated,
  });
}

/** A report's title is a message's first line, so that must not be empty. */
function messageOf(subject: Subject, { strict }: LearningRedactor): string {
  const own = ownMessageOf(subject.value);
  return strict ? strict.message(subject, own).replace(/^\s*\n/, '') : own;
}

/** Parses the lines of a stack into masked frames. */
export function readFrames(lines: readonly string[], redactor: LearningRedactor): Frame[] {
  const read = frameReader(redactor.base ?? redactor);
  const frames: Frame[] = [];
  for (const line of lines.slice(0, MAX_FRAMES)) {
    const frame = read(line);
    // A query's value such as `admin` may be a folder's name too, so only fileless lines lose it.
    const isMasked = frame.file === undefined && redactor.text(frame.text) !== frame.text;
    frames.push(isMasked ? parseFrame(redactor.text(frameLine(frame))) : { ...frame });
  }
  return frames;
}

const frameReader = /* @__PURE__ */ memoizeWith((line, { text: mask }: LearningRedactor) => {
  // The position is set aside, or it would pass for the end of a secret in an address.
  const position = /(?::\d+){0,2}\)?$/.exec(line)?.index;
  return parseFrame(mask(line.slice(0, position)) + line.slice(position));
});

/** A value's own stack, or else the one that its Traceable has for it. */
export function linesOf({ value, source, holder }: ChainNode): readonly string[] {
  const lines = stackLinesOf(value);
  if (lines.length > 0 || (source !== 'cause' && source !== 'causeError')) return lines;
  return stackLines(getText(holder, 'causeStackTrace'), getText(value, 'message'));
}

/** A title for a value that has no message: its code, its members, or its content. */
function summaryOf(
  { value, children }: ChainNode,
  data: JsonObject | undefined,
  redactor: LearningRedactor,
): string {
  if (!isError(value) && !children.members)
    return data ? cut(JSON.stringify(data['items'] ?? data), MAX_SUMMARY) : '';
  const titles = children.list
    .filter(isMember)
    .slice(0, 3)
    .map((member) => titleOf({ type: typeOf(member.value), message: messageOf(member, redactor) }));
  return getText(value, 'code') ?? [...new Set(titles)].join('; ');
}
