<script>
  import { toStore } from 'notifying/signals';

  let { todo } = $props();
  const shown = $derived(toStore(todo));
</script>

<input bind:value={() => $shown.title, (text) => (todo.title = text)} disabled={$shown.done} />
