import { bindList } from 'notifying/dom';
import { effect } from 'notifying/signals';
import { todos } from './todos.js';

export function showTodos(parent) {
  return bindList(parent, todos, (todo, signal) => {
    const button = document.createElement('button');
    button.addEventListener('click', () => (todo.done = true), { signal });
    const stop = effect(() => (button.textContent = todo.title));
    signal.addEventListener('abort', stop);
    return button;
  });
}
