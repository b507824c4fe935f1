import { observer } from 'notifying/react';
import { todos } from './todos.js';

const Todo = observer(function Todo({ todo }) {
  'use no memo';
  return <button onClick={() => (todo.done = true)}>{todo.title}</button>;
});

export const Todos = observer(function Todos() {
  'use no memo';
  return (
    <>
      {todos.map((todo) => (
        <Todo key={todo.title} todo={todo} />
      ))}
      <output>{todos.filter((todo) => !todo.done).length} left</output>
    </>
  );
});
