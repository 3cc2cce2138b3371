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
  using _count = new ValueNotifier(0);
  using _list = new ListNotifier([0]);
  using _save = command(() => {}, { name: 'save' });
  using _scope = createLocator();
  await using _locator = createLocator();
  // @ts-expect-error A derived value has nothing to dispose.
  using _text = _count.map(String);
}
