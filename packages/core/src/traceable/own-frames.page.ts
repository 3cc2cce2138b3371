import { startStackAt } from '../stack/call-site.js';
import type * as full from './own-frames.js';

/** WebKit and Firefox, which these fields mark, start a stack inside the constructors. */
export const dropOwnFrames: typeof full.dropOwnFrames = (Class, error) => {
  if ('column' in error || 'fileName' in error) startStackAt(Class, error);
};
