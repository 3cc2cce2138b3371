import { put } from '@causeline/core/base';

type Name = 'dispose' | 'asyncDispose';

/** The type of a well-known symbol, or `never` in a project whose `lib` does not have it. */
type SymbolNamed<N extends Name> =
  SymbolConstructor extends Readonly<Record<N, infer Key extends symbol>> ? Key : never;

/** Works with `using`. */
export type Disposes = { readonly [Key in SymbolNamed<'dispose'>]: () => void };

/** Works with `await using`. */
export type AsyncDisposes = { readonly [Key in SymbolNamed<'asyncDispose'>]: () => Promise<void> };

/**
 * Gives an object the method that `using` calls. The symbol is looked up now, as a polyfill may load
 * after this module. Without one, as on Hermes, Babel and esbuild look for the registered symbol.
 */
export function makeDisposable(target: object, name: Name, method: () => unknown): void {
  const key = (Symbol as Partial<Record<Name, symbol>>)[name] ?? Symbol.for(`Symbol.${name}`);
  put(target, key, method, false);
}
