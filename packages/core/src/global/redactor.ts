import { walk } from '../chain/walk.js';
import type { LearningRedactor } from '../redact/redactor.js';
import type { SharedReporter } from './shared.js';

/** A reporter's redactor, which also knows the secrets in `thrown`. */
export function redactorOf({ redactor }: SharedReporter, thrown: unknown): LearningRedactor {
  return redactor.learn(walk(thrown));
}
