// A page in production says what is wrong, and leaves out what follows from it and what to do: the
// first clause of each warning stays, and every `advice` goes. The app's bundler drops the rest.

import { parse } from '@babel/parser';
import { traverseFast } from '@babel/types';
import MagicString from 'magic-string';

/** It takes the place of core's `brief.ts`. The `imports` of package.json lead from it to one of two files. */
const FLAG = '#is-brief';

const END_OF_CLAUSE = /, so |\. /;

/** A Rolldown plugin for the build that has one file for each module. */
export function briefWarnings() {
  return {
    name: 'brief warnings',
    resolveId: (id) =>
      id === FLAG || id.endsWith('/brief.js')
        ? { id: FLAG, external: true, moduleSideEffects: false }
        : null,
    transform: {
      filter: {
        id: /[\\/]packages[\\/](?:core|adapters|hosts.browser)[\\/]/,
        code: /warn\(|advice/,
      },
      handler(source) {
        const text = new MagicString(source);
        const replaceIfBrief = ({ start, end }, brief) =>
          text.prependRight(start, `(isBrief$ ? ${brief} : `).appendLeft(end, ')');
        traverseFast(parse(source, { sourceType: 'module' }), (node) => {
          if (node.type === 'ObjectProperty' && node.key.name === 'advice' && !node.shorthand)
            replaceIfBrief(node.value, 'undefined');
          const message = isWarning(node) && node.arguments[0];
          const clause = message && firstClauseOf(message, source);
          if (clause) replaceIfBrief(message, clause);
        });
        if (!text.hasChanged()) return null;
        text.append(`\nimport { IS_BRIEF as isBrief$ } from '${FLAG}';`);
        return { code: text.toString(), map: text.generateMap({ hires: 'boundary' }) };
      },
    },
    generateBundle() {
      for (const value of [true, false]) {
        const source = `export const IS_BRIEF = ${value};\n`;
        this.emitFile({ type: 'asset', fileName: `is-brief.${value}.js`, source });
      }
    },
  };
}

function isWarning({ type, callee }) {
  return type === 'CallExpression' && (callee.property ?? callee).name === 'warn';
}

/** The code of a literal up to the end of its first clause, if another follows. */
function firstClauseOf(literal, source) {
  const parts = literal.type === 'StringLiteral' ? [literal] : (literal.quasis ?? []);
  for (const { start, end } of parts) {
    const index = source.slice(start, end).search(END_OF_CLAUSE);
    if (index >= 0) return source.slice(literal.start, start + index) + source[literal.start];
  }
  return undefined;
}
