// A pattern or a list of words that is used once is written where it is used. In a minified page its
// name would cost bytes that gzip cannot win back, and an app's minifier cannot know that this is safe.

import { parse } from '@babel/parser';
import { isLiteral, isReferenced, traverse } from '@babel/types';
import MagicString from 'magic-string';
import { IN_PAGES } from './page-variants.js';

/** A Rolldown plugin for the build that has one file for each module. */
export const inlineConstants = {
  name: 'inline constants',
  renderChunk(source, { fileName }) {
    if (!IN_PAGES.test(fileName)) return null;
    const { program } = parse(source, { sourceType: 'module' });
    const uses = usesIn(program);
    const text = new MagicString(source);
    for (const statement of program.body) {
      if (statement.kind !== 'const' || statement.declarations.length > 1) continue;
      const [{ id, init }] = statement.declarations;
      const [use, another] = uses.get(id.name) ?? [];
      if (!use || another || !isSameEachTime(init, use.parent)) continue;
      text.overwrite(use.node.start, use.node.end, `(${source.slice(init.start, init.end)})`);
      text.remove(statement.start, statement.end);
    }
    return { code: text.toString(), map: text.generateMap({ hires: 'boundary' }) };
  },
};

function usesIn(program) {
  const uses = new Map();
  traverse(program, (node, ancestors) => {
    const [parent, grandparent] = [ancestors.at(-1)?.node, ancestors.at(-2)?.node];
    if (node.type === 'Identifier' && isReferenced(node, parent, grandparent))
      uses.set(node.name, [...(uses.get(node.name) ?? []), { node, parent }]);
  });
  return uses;
}

/** Whether a new value for each use does what the shared one did. */
function isSameEachTime({ type, flags, elements }, parent) {
  const method = parent.type === 'MemberExpression' && parent.property.name;
  if (type === 'RegExpLiteral')
    return parent.type === 'CallExpression' || (!!method && !/[gy]/.test(flags));
  const isRead = parent.type === 'ForOfStatement' || /^(?:includes|some|every|map)$/.test(method);
  return type === 'ArrayExpression' && isRead && elements.every((element) => isLiteral(element));
}
