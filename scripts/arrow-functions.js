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
      for (const { start, end, id, async, body } of unhoisted(block).filter(needsNoContext)) {
        text.overwrite(start, id.end, `const ${id.name} = ${async ? 'async ' : ''}`);
        text.appendLeft(body.start, '=> ').appendLeft(end, ';');
      }
    });
    return { code: text.toString(), map: text.generateMap({ hires: 'boundary' }) };
  },
};

/** The functions of a block that no statement above them can reach, even through another. */
function unhoisted({ body }) {
  const functions = new Map(body.filter(isFunction).map((one) => [one.id.name, one]));
  const reached = new Set();
  function reach(node) {
    reached.add(node);
    traverseFast(node, ({ name }) => {
      if (functions.has(name) && !reached.has(functions.get(name))) reach(functions.get(name));
    });
  }
  return body.filter((statement) => {
    if (!isFunction(statement)) reach(statement);
    return !reached.has(statement);
  });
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
