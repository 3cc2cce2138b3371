import { configureCommands } from 'causeline/command';
import { createFailures, defineFailures } from 'causeline/failures';

export const TodoError = defineFailures('TodoError', {
  DUPLICATE: {
    kind: 'logical',
    descriptor: { title: 'Already there', description: 'That is on your list.' },
  },
  NOT_LOADED: {
    message: 'The list was not loaded',
    descriptor: { title: 'Could not load your list', description: 'Please reload the page.' },
  },
  NOT_SAVED: {
    message: 'The list was not saved',
    descriptor: { title: 'Could not save', description: 'Your list is as it was. Try again.' },
  },
});

export const failures = createFailures();
failures.register(TodoError);

// The user sees every failure. A broken rule is no fault, so it is not reported.
configureCommands({
  errorFilter: ({ error }) => (failures.from(error).kind === 'logical' ? 'neither' : 'global'),
});
