import { command } from 'causeline/command';
import { ListNotifier } from 'causeline/listenable';
import { fail } from 'causeline/result';
import { TodoError, failures } from './failures.js';

const TIMEOUT_MS = 30_000;

export class Store {
  todos = new ListNotifier();
  remaining = this.todos.select((todos) => todos.filter(({ done }) => !done).length);

  constructor(api) {
    this.load = command(({ signal }) => api.load(signal).map((all) => this.todos.replace(all)), {
      name: 'loadTodos',
      timeout: TIMEOUT_MS,
      retry: { attempts: 3 },
    });

    // Every edit goes through this one command, so they share one undo stack.
    this.save = command(
      ({ signal, onUndo }, next) => {
        const titles = new Set(next.map(({ title }) => title));
        if (titles.size < next.length) return fail(TodoError.DUPLICATE());

        // The edit shows at once, and is taken back if the server does not accept it.
        const before = this.todos.value;
        this.todos.replace(next);
        onUndo(() => this.todos.replace(before));
        return api.save(next, signal).map(() => onUndo(() => api.save(before)));
      },
      {
        name: 'saveTodos',
        timeout: TIMEOUT_MS,
        restriction: this.load.state.select(({ status }) => status !== 'success'),
      },
    );

    /** What to tell the user, if the last thing they did went wrong. */
    this.problem = this.load.state
      .mergeWith(this.save.state)
      .select((state) => state.status === 'failure' && failures.from(state.error).describe());
  }

  add(title) {
    this.save.run([...this.todos, { title, done: false }]);
  }

  toggle(todo) {
    this.save.run(
      this.todos.value.map((one) => (one === todo ? { ...one, done: !one.done } : one)),
    );
  }
}
