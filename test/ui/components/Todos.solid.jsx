import { sourceOf } from 'notifying';
import { toStore } from 'notifying/signals';
import { For, from } from 'solid-js';
import { todos } from './todos.js';

export function Todos() {
  const list = from(toStore(todos));
  const left = from(toStore(() => todos.filter((todo) => !todo.done).length));
  return (
    <>
      <For each={list()}>
        {(todo) => <button onClick={() => (sourceOf(todo).done = true)}>{todo.title}</button>}
      </For>
      <output>{left()} left</output>
    </>
  );
}
