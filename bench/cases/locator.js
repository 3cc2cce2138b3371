import { asFunction, createContainer } from 'awilix';
import { createLocator, token } from 'causeline/locator';

const BATCHES = 1000;
const BATCH = 500;

const [Database, Checkout] = [token('Database'), token('Checkout')];
const locator = createLocator();
locator.registerLazySingleton(Database, () => ({}));
locator.registerFactory(Checkout, ({ get }) => ({ database: get(Database) }));

const container = createContainer().register({
  database: asFunction(() => ({})).singleton(),
  checkout: asFunction(({ database }) => ({ database })),
});

const scope = locator.createScope().createScope();
const peerScope = container.createScope().createScope();

/** Keeps each service alive, so that the engine cannot drop the work. */
const kept = Array.from({ length: 64 });

function batch(get) {
  for (let call = 0; call < BATCH; call++) kept[call & 63] = get();
}

/** Nanoseconds of CPU time for one `get`. */
function costOf(get) {
  const start = process.cpuUsage();
  for (let count = 0; count < BATCHES; count++) batch(get);
  const spent = process.cpuUsage(start);
  return ((spent.user + spent.system) * 1000) / (BATCHES * BATCH);
}

export default [
  ['get a singleton', () => locator.get(Database), () => container.resolve('database')],
  ['get it two scopes down', () => scope.get(Database), () => peerScope.resolve('database')],
  [
    'get from a factory that needs it',
    () => locator.get(Checkout),
    () => container.resolve('checkout'),
  ],
].map(([name, ours, peer]) => ({
  name,
  unit: 'ns',
  ours: () => costOf(ours),
  peer: () => costOf(peer),
  peerName: 'awilix',
  limit: 1,
}));
