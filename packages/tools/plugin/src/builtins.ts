// An `import` of a built-in evaluates all its lazy exports, which every start under the preload would pay for.

export const fs: typeof import('node:fs') = process.getBuiltinModule('node:fs');
export const modules: typeof import('node:module') = process.getBuiltinModule('node:module');
export const path: typeof import('node:path') = process.getBuiltinModule('node:path');
export const urls: typeof import('node:url') = process.getBuiltinModule('node:url');

export const crypto = (): typeof import('node:crypto') => process.getBuiltinModule('node:crypto');
export const os = (): typeof import('node:os') => process.getBuiltinModule('node:os');
