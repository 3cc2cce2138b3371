import { get, getText, isArray, isError, isObject, isOpaque, safely } from '../base/inspect.js';
import { type JsonObject, compact } from '../base/json.js';
import { memoizeWith } from '../base/memoize.js';
import { cut } from '../base/text.js';
import type { Frame } from '../model/frame.js';
import { type Link, ORIGINAL_LINK, isMember, titleOf } from '../model/link.js';
import type { LearningRedactor } from '../redact/redactor.js';
import { frameLine, parseFrame, stackLines, stackLinesOf } from '../stack/parse.js';
import { isTraceable } from '../traceable/traceable.js';
import { type Field, asPlain, fieldsOf, readData } from './data.js';
import { ownMessageOf, typeOf } from './title.js';
import type { ChainNode } from './walk.js';

export const MAX_MESSAGE = 8192;
const MAX_TYPE = 256;
const MAX_FRAMES = 50;

/** The length of a title that is made from a value's content. */
const MAX_SUMMARY = 256;

/** Properties that a link holds elsewhere than in its data. */
const NOT_DATA = new Set(['stack', 'cause', 'causeError', 'causeStackTrace']);

/** Turns one value of a chain into plain data, masked and then cut. */
export function describe(node: ChainNode, redactor: LearningRedactor): Link {
  const { value, children } = node;
  const original = get(value, ORIGINAL_LINK) as Link | undefined;
  const type = (original && getText(value, 'name')) ?? typeOf(value);
  // The fields that a deserialized error could not take as properties are still in its link.
  const unplaced = fieldsOf(original?.data).filter(([, key]) => isErrorPart(key));
  const data = readData([...dataFields(node, type), ...unplaced], redactor);
  const lines = linesOf(node);
  const message = ownMessageOf(value) || (original ? '' : summaryOf(node, data));

  return compact<Link>({
    id: node.id,
    parentId: node.parentId,
    source: node.source && cut(node.source, MAX_TYPE, redactor.text),
    type: cut(type, MAX_TYPE, redactor.text),
    message: cut(message, MAX_MESSAGE, redactor.text),
    frames: readFrames(lines, redactor),
    omittedFrames: Math.max(lines.length - MAX_FRAMES, original?.omittedFrames ?? 0) || undefined,
    data,
    synthetic: isError(value) ? original?.synthetic : true,
    aggregate: children.members === undefined ? undefined : true,
    count: node.count,
    omittedAbove: node.omittedAbove,
    omittedBelow: node.omittedBelow,
    truncated: node.truncated,
  });
}

/** Whether a field of this name would pass for a part of the error that it is set on. */
export function isErrorPart(key: string): boolean {
  return key in Error.prototype || NOT_DATA.has(key);
}

/** Parses the lines of a stack into masked frames. */
export function readFrames(lines: readonly string[], redactor: LearningRedactor): Frame[] {
  const read = frameReader(redactor.base ?? redactor);
  return lines.slice(0, MAX_FRAMES).map((line) => {
    const frame = read(line);
    // A bound value such as `admin` may be a folder's name too. Only a line of prose can repeat it.
    return frame.file === undefined ? parseFrame(redactor.text(frameLine(frame))) : { ...frame };
  });
}

const frameReader = /* @__PURE__ */ memoizeWith((line, { text: mask }: LearningRedactor) => {
  // The position is set aside, or it would pass for the end of a secret in an address.
  const position = /(?::\d+){0,2}\)?$/.exec(line)?.index;
  return parseFrame(mask(line.slice(0, position)) + line.slice(position));
});

/** A value's own stack, or else the one that its Traceable lends it. */
export function linesOf({ value, source, holder }: ChainNode): string[] {
  const lines = stackLinesOf(value);
  if (lines.length > 0 || (source !== 'cause' && source !== 'causeError')) return lines;
  return stackLines(getText(holder, 'causeStackTrace'), getText(value, 'message'));
}

function dataFields({ value, children, repeats }: ChainNode, type: string): Field[] {
  if (!isObject(value) || (!isError(value) && isOpaque(value))) return [];
  const plain = safely(() => asPlain(value)) ?? value;
  if (isArray(plain)) return children.members ? [] : [[{ items: plain }, 'items']];

  const links = new Set(
    children.list.filter((child) => !isMember(child)).map(({ source }) => source),
  );
  if (children.members !== undefined) links.add('errors');
  const given = isTraceable(value) && !links.has('data') ? get(value, 'data') : undefined;
  const fields = fieldsOf(plain).filter(([, key]) => {
    if (key === 'name') return getText(value, key) !== type;
    if (key === 'message') return getText(value, key) === undefined;
    return !NOT_DATA.has(key) && !links.has(key) && !(key === 'data' && isObject(given));
  });
  // A DOMException keeps its code on the prototype.
  if (!links.has('code') && !fields.some(([, key]) => key === 'code') && get(value, 'code')) {
    fields.push([value, 'code']);
  }
  const marks = repeats.map((key): Field => [{ [key]: '[Listed above]' }, key]);
  return [...fields, ...fieldsOf(given), ...marks];
}

/** A title for a value that has no message: its code, its members, or its content. */
function summaryOf({ value, children }: ChainNode, data: JsonObject | undefined): string {
  if (!isError(value) && !children.members)
    return data ? cut(JSON.stringify(data['items'] ?? data), MAX_SUMMARY) : '';
  const titles = children.list
    .filter(isMember)
    .slice(0, 3)
    .map((member) => titleOf({ type: typeOf(member.value), message: ownMessageOf(member.value) }));
  return getText(value, 'code') ?? [...new Set(titles)].join('; ');
}
