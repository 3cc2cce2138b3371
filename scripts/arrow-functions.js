// Minified, `const name = () => {}` is shorter than `function name() {}`. An app's minifier cannot
// make that change, since it does not know that nothing calls the function with `new`.

import { parse } from '@babel/parser';
import { traverseFast } from '@babel/types';
import MagicString from 'magic-string';
import { IN_PAGES } from './page-variants.js';

/** A Rolldown plugin for the build that has one file for each module. */
export const arrowFunctions = {
  name: 'arrow functions',
  renderChunk(source, { fileName }) {
    if (!IN_PAGES.test(fileName)) return null;
    const text = new MagicString(source);
    traverseFast(parse(source, { sourceType: 'module' }), (block) => {
      if (block.type !== 'Program' && block.type !== 'BlockStatement') return;
      const uses = firstUses(block);
      for (const declaration of block.body.filter(isFunction).filter(needsNoContext)) {
        const { start, end, id, async, body } = declaration;
        text.overwrite(start, id.end, `const ${id.name} = ${async ? 'async ' : ''}`);
        text.appendLeft(body.start, '=> ').appendLeft(end, ';');
        // A declaration is hoisted, and a constant is not.
        const usedAt = uses.get(declaration)?.start;
        if (usedAt < start) text.move(start, end, usedAt);
      }
    });
    return { code: text.toString(), map: text.generateMap({ hires: 'boundary' }) };
  },
};

/** For each function of a block, the first other statement that can reach it, even through another. */
function firstUses({ body }) {
  const functions = new Map(body.filter(isFunction).map((one) => [one.id.name, one]));
  const uses = new Map();
  function reach(node, statement) {
    traverseFast(node, ({ name }) => {
      const reached = functions.get(name);
      if (!reached || uses.has(reached)) return;
      uses.set(reached, statement);
      reach(reached, statement);
    });
  }
  for (const statement of body) if (!isFunction(statement)) reach(statement, statement);
  return uses;
}

function isFunction({ type }) {
  return type === 'FunctionDeclaration';
}

function needsNoContext(declaration) {
  let needs = declaration.generator;
  traverseFast(declaration, ({ type, name }) => {
    needs ||= type === 'ThisExpression' || type === 'MetaProperty' || name === 'arguments';
  });
  return !needs;
}
