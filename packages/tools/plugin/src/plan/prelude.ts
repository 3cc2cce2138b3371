import type { Program, Statement } from '@babel/types';
import { withAwaitFrames } from '@causeline/core/for-plugin';
import { install } from '../runtime/install.js';
import { isRequire } from './loads.js';
import { ownNodes } from './syntax.js';

export const RUNTIME = 'causeline/await-runtime';

/** The code that brings in the record, in a way that leaves the file the kind of module that it is. */
export function preludeOf({ body }: Program): string {
  if (body.some(isModuleSyntax)) return `import "${RUNTIME}";`;
  const declarations = body.filter(({ type }) => type === 'VariableDeclaration');
  if (declarations.flatMap(ownNodes).some(isRequire)) return `require("${RUNTIME}");`;
  return `void(${install.toString()})(${withAwaitFrames.toString()});`;
}

function isModuleSyntax(node: Statement): boolean {
  if (node.type === 'ImportDeclaration') return (node.importKind ?? 'value') === 'value';
  return (
    /^Export\w+Declaration$/.test(node.type) &&
    !('exportKind' in node && node.exportKind === 'type')
  );
}
