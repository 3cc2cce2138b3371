import { useSyncExternalStore } from 'react';

const useValue = ({ subscribe, getSnapshot }) => useSyncExternalStore(subscribe, getSnapshot);

export function App({ store }) {
  const todos = useValue(store.todos);
  const remaining = useValue(store.remaining);
  const problem = useValue(store.problem);
  const canEdit = useValue(store.save.canRun);
  const canUndo = useValue(store.save.canUndo);
  const canRedo = useValue(store.save.canRedo);

  function submit(event) {
    event.preventDefault();
    store.add(new FormData(event.target).get('title'));
    event.target.reset();
  }

  return (
    <main>
      <h1>{remaining} to do</h1>
      <form onSubmit={submit}>
        <input name="title" aria-label="New to-do" required />
        <button disabled={!canEdit}>Add</button>
      </form>
      <ul>
        {todos.map((todo) => (
          <li key={todo.title}>
            <label>
              <input
                type="checkbox"
                checked={todo.done}
                disabled={!canEdit}
                onChange={() => store.toggle(todo)}
              />
              {todo.title}
            </label>
          </li>
        ))}
      </ul>
      <button disabled={!canUndo} onClick={store.save.undo}>
        Undo
      </button>
      <button disabled={!canRedo} onClick={store.save.redo}>
        Redo
      </button>
      {problem && (
        <p role="alert">
          <strong>{problem.title}.</strong> {problem.description}
        </p>
      )}
    </main>
  );
}
