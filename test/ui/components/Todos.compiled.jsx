import { sourceOf } from 'notifying';
import { useComputed, useSnapshot } from 'notifying/react';
import { todos } from './todos.js';

const finish = (todo) => (sourceOf(todo).done = true);

export function Todos() {
  const list = useSnapshot(todos);
  const left = useComputed(() => todos.filter((todo) => !todo.done).length, []);
  return (
    <>
      {list.map((todo) => (
        <button key={todo.title} onClick={() => finish(todo)}>
          {todo.title}
        </button>
      ))}
      <output>{left} left</output>
    </>
  );
}
