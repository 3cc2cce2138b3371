import { type Locator, createLocator, token } from 'causeline/locator';
import { expectTypeOf } from 'vitest';

abstract class Store {
  abstract read(): string;
}
class DiskStore extends Store {
  constructor(readonly path: string) {
    super();
  }
  read = () => this.path;
}
const Port = token<number>('Port');
const locator = createLocator();

expectTypeOf(locator.get(Store)).toEqualTypeOf<Store>();
expectTypeOf(locator.get(DiskStore, 'cache')).toEqualTypeOf<DiskStore>();
expectTypeOf(locator.getAsync(Port)).toEqualTypeOf<Promise<number>>();
expectTypeOf(locator.createScope()).toEqualTypeOf<Locator>();

locator.registerLazySingleton(Store, ({ get }) => new DiskStore(get(Port).toFixed()), {
  dispose: (store) => expectTypeOf(store).toEqualTypeOf<Store>(),
});
locator.registerAsyncSingleton(Port, async () => 80);

// @ts-expect-error The key decides the type, and the service cannot widen it.
locator.registerSingleton(Port, '80');
// @ts-expect-error Nor can a factory.
locator.registerFactory(DiskStore, () => locator.get(Store));
// @ts-expect-error Nor can an override.
locator.override(Port, undefined);
// @ts-expect-error An async factory is for registerAsyncSingleton.
locator.registerLazySingleton(Port, async () => 80);
// @ts-expect-error What a factory makes belongs to the caller.
locator.registerFactory(Port, () => 80, { dispose() {} });
// @ts-expect-error A string is no key.
locator.get('Port');
