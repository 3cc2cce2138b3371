export type { Listener, Subscription } from './cell/subscription.js';
export { ListNotifier } from './collection/list-notifier.js';
export { MapNotifier } from './collection/map-notifier.js';
export { SetNotifier } from './collection/set-notifier.js';
export { type Listenable, combineLatest } from './listenable.js';
export type { NotifierOptions } from './options.js';
export { ValueNotifier } from './value-notifier.js';
