<script>
  import { toStore } from 'notifying/signals';
  import { todos } from './todos.js';

  const list = toStore(todos);
  const left = toStore(() => todos.filter((todo) => !todo.done).length);
</script>

{#each $list as todo, index}
  <button onclick={() => (todos[index].done = true)}>{todo.title}</button>
{/each}
<output>{$left} left</output>
