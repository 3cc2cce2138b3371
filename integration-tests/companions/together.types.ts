import { TraceableException } from 'causeline';
import { command } from 'causeline/command';
import { ListNotifier, ValueNotifier } from 'causeline/listenable';
import { createLocator } from 'causeline/locator';
import { fail } from 'causeline/result';

export class Declined extends TraceableException {
  override name = 'Declined';
}
export class Expired extends TraceableException {
  override readonly name = 'Expired' as const;
}
export class Blocked extends TraceableException {
  override get name() {
    return 'Blocked';
  }
}

fail('NO').attach('a').attach({ id: 1 });

export async function use() {
  using count = new ValueNotifier(0);
  using list = new ListNotifier([0]);
  using save = command(() => {}, { name: 'save' });
  using scope = createLocator();
  await using locator = createLocator();
  // @ts-expect-error A derived value has nothing to dispose.
  using text = count.map(String);
  return [list, save, scope, locator, text];
}
