import { get, safely } from '@causeline/core/base';

/** One of Node's own modules, where there are any. An import would break a bundle for a page. */
export function builtin<Module>(name: string): Module | undefined {
  const process = get(globalThis, 'process') as { getBuiltinModule(name: string): Module };
  return safely(() => process.getBuiltinModule(name));
}
